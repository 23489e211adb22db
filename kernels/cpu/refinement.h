/* The state of refinement. It keeps every vertex's best move current, at a cost in proportion to
 * the arcs of the vertices that moved: a vertex of high degree has a row with its connection to
 * each part, and any other is summed anew when a neighbour moves. */
#ifndef GPART_KERNELS_CPU_REFINEMENT_H
#define GPART_KERNELS_CPU_REFINEMENT_H

#include "kernels/cpu/operations.h"
#include "kernels/cpu/rows.h"
#include "kernels/rules/refine.h"

/* All that a neighbour needs to know of a vertex, in one load. */
typedef struct {
  int64_t gain; /* of moving to the target; without one, the own connection negated */
  uint32_t row; /* or GP_NONE */
  uint16_t part;
  uint16_t next; /* the target while it is a candidate, else its part */
} gp_standing;

enum { GP_NO_TARGET = UINT16_MAX };

typedef struct {
  uint32_t vertex, part;
} gp_move;

struct gp_refinement {
  gp_scope scope;
  gp_csr graph;
  uint32_t k;
  uint64_t limit, mean_weight;
  uint32_t *parts;
  uint64_t *part_weights;
  uint64_t volume, own_volume; /* the cut is half their difference */

  gp_standing *standings;
  uint64_t *own; /* each vertex's connection to its part */
  uint16_t *targets;
  uint32_t *rows;
  /* Bytes, each array padded to whole words. A vertex is hopeful if gp_is_candidate() holds at
   * `tolerance`, locked or not. */
  uint8_t *stale, *hopeful, *locked;
  uint32_t tolerance;

  int threads, slice_count;
  gp_row_range *slices;
  uint32_t *slice_counts;
  gp_move *moves; /* room for every vertex */
  uint64_t *sums; /* for each thread, k sums that are zero between uses, then k + 1 parts */
};

/* The best of the other parts that the vertex is connected to, among those that weigh at most
 * `heaviest`. Call it from a thread of the refinement's team. */
gp_ranked_part gp_best_part(const gp_refinement *r, uint32_t v, uint64_t heaviest, uint64_t *own);

/* The first vertex from `v` on whose byte is set, or `end`. */
static inline uint32_t gp_next_set(const uint8_t *bytes, uint32_t v, uint32_t end) {
  for (uint64_t at = v; at < end; at += 8) {
    uint64_t word = 0;
    __builtin_memcpy(&word, bytes + at, sizeof word);
    if (word) {
      at += (uint64_t)__builtin_ctzll(word) / 8;
      return at < end ? (uint32_t)at : end;
    }
  }
  return end;
}

/* Gathers each slice's entries, which start at the slice's first vertex, to the front of `moves`.
 */
uint32_t gp_gather_moves(gp_refinement *r);
/* Makes the first `count` moves, and reports the new state. */
void gp_apply_moves(gp_refinement *r, uint32_t count, gp_partition_state *state);

#endif
