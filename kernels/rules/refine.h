/* The decisions of refinement, after "Jet: Multilevel Graph Partitioning on Graphics Processing
 * Units" (Gilbert, Madduri, Boman, Rajamanickam) and its deterministic form.
 *
 * A vertex's connection to a part is the weight of its arcs into it.
 *
 * refine, on frozen state:
 *   1. A vertex's target is the best (gp_keep_better_part) of the other parts that it is connected
 *      to. It is a candidate if it has one, is not locked, and gp_is_candidate().
 *   2. A candidate sums gp_arc_gain() over its arcs, where a neighbour that is a candidate and
 *      gp_moves_first() counts as being in its target.
 *   3. The candidates whose sum is at least 0 move. They, and no others, are locked from now on.
 *
 * rebalance, on frozen state; it leaves the locks alone, and never overfills a part:
 *   1. A vertex of an overweight part takes part if gp_may_evict(). Its target is the best of the
 *      connected parts that it fits into, or else gp_spare_part(); with neither it drops out.
 *   2. Each overweight part queues its vertices by (gp_eviction_rank, id), and evicts those that
 *      have less than its excess weight ahead of them.
 *   3. Each target queues the evicted in the same order, and admits those that fit together with
 *      all ahead of them. These move. */
#ifndef GPART_KERNELS_RULES_REFINE_H
#define GPART_KERNELS_RULES_REFINE_H

#include "kernels/rules/hash.h"

typedef struct {
  uint64_t connection;
  uint32_t part; /* GP_NONE, with a connection of 0, until there is one */
} gp_ranked_part;

/* A total order: by connection, then by a hash of the vertex and the part. `connection` > 0. */
GP_RULE void gp_keep_better_part(uint32_t vertex, gp_ranked_part *best, uint32_t part,
                                 uint64_t connection) {
  if (connection > best->connection ||
      (connection == best->connection &&
       gp_hash_id(vertex, part) > gp_hash_id(vertex, best->part))) {
    best->connection = connection;
    best->part = part;
  }
}

/* It loses nothing, or less than the tolerated share. */
GP_RULE bool gp_is_candidate(uint64_t own, uint64_t target, uint32_t tolerance) {
  return target + own * tolerance / 256 + (own * tolerance < 256) > own;
}

/* Whether `a` ranks above `b`; a gain is the connection to the target less that to the own part. */
GP_RULE bool gp_moves_first(int64_t gain_a, uint32_t a, int64_t gain_b, uint32_t b) {
  return gain_a + (int64_t)(a < b) > gain_b;
}

/* What one arc adds to the gain of a move, when its other end is in `there`. */
GP_RULE int64_t gp_arc_gain(uint32_t from, uint32_t to, uint32_t there, uint32_t weight) {
  return ((int64_t)(there == to) - (int64_t)(there == from)) * (int64_t)weight;
}

/* A vertex much heavier than the part's surplus over the mean would leave it too light. */
GP_RULE bool gp_may_evict(uint64_t weight, uint64_t part_weight, uint64_t mean_part_weight) {
  return 2 * weight <= 3 * (part_weight - mean_part_weight) + 2;
}

/* A part for a vertex that fits into none of its neighbours' parts, drawn in proportion to room;
 * failing that the roomiest (the lowest id among equals), or GP_NONE. room_before[i] is the room
 * of the parts below i, for i up to k. */
GP_RULE uint32_t gp_spare_part(uint32_t vertex, uint64_t weight, const uint64_t *room_before,
                               uint32_t k, uint32_t roomiest) {
  if (room_before[roomiest + 1] - room_before[roomiest] < weight || room_before[k] == 0)
    return GP_NONE;
  const uint64_t draw = gp_derive_seed(0, vertex) % room_before[k];
  uint32_t low = 0;
  for (uint32_t high = k; high - low > 1;) {
    const uint32_t middle = (low + high) / 2;
    if (room_before[middle] <= draw)
      low = middle;
    else
      high = middle;
  }
  return room_before[low + 1] - room_before[low] >= weight ? low : roomiest;
}

/* A 15-bit floating-point image of a positive number: 6 bits of exponent, 9 of mantissa. */
GP_RULE uint32_t gp_magnitude(uint64_t value) {
  const uint32_t zeros = gp_leading_zeros(value);
  return (63 - zeros) << 9 | ((uint32_t)(value << zeros >> 54) & 511U);
}

enum { GP_EVICTION_RANK_BITS = 17 };

/* Lowest first: gains by falling gain * weight, then losses by rising loss / weight. Products and
 * quotients are taken as sums of logarithms. `weight` > 0. */
GP_RULE uint32_t gp_eviction_rank(int64_t gain, uint64_t weight) {
  const uint32_t neutral = 1U << 16;
  if (gain == 0)
    return neutral;
  if (gain > 0)
    return neutral - 1 - gp_magnitude((uint64_t)gain) - gp_magnitude(weight);
  return neutral + (1U << 15) + gp_magnitude((uint64_t)-gain) - gp_magnitude(weight);
}

#endif
