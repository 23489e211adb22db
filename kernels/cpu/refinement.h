/* The state of refinement. It keeps every vertex's best move, at a cost in proportion to the arcs
 * of the vertices that moved: a vertex of high degree has a row with its connection to each part,
 * and any other is summed anew. A vertex whose neighbour moves turns stale, until its move is next
 * wanted. */
#ifndef GPART_KERNELS_CPU_REFINEMENT_H
#define GPART_KERNELS_CPU_REFINEMENT_H

#include "kernels/cpu/operations.h"
#include "kernels/cpu/rows.h"
#include "kernels/rules/refine.h"

/* All that a neighbour needs to know of a vertex, in one load. */
typedef struct {
  int64_t gain; /* of moving to the target; without one, the own connection negated */
  uint32_t row; /* or 0 */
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
  uint32_t k, row_length; /* the second is the first rounded up to whole vectors */
  uint64_t limit, mean_weight;
  uint32_t *parts;
  uint64_t *part_weights;
  uint64_t cut;

  gp_standing *standings;
  uint64_t *own; /* each vertex's connection to its part */
  uint16_t *targets;
  uint32_t *rows;
  /* Bytes of 0 or 1. A vertex is hopeful if gp_is_candidate() holds at
   * `tolerance`, locked or not. */
  uint8_t *stale, *hopeful, *locked;
  uint32_t tolerance;

  int threads, range_count;
  gp_row_range *ranges;
  uint32_t *range_counts;
  gp_move *moves; /* room for every vertex */
  uint64_t *sums; /* for each thread, k sums that are zero between uses, then k + 1 parts */
};

static inline size_t gp_sums_stride(uint32_t k) {
  return 2 * ((size_t)k + 8); /* no two threads share a cache line */
}

/* Lists up to `most` vertices from *next on whose bytes are 1, and advances *next. The list needs
 * room for 8 more. No byte at or past `end` is read: another thread may be writing it. */
static inline uint32_t gp_list_set(const uint8_t *bytes, uint32_t *next, uint32_t end,
                                   uint32_t *list, uint32_t most) {
  uint32_t count = 0, v = *next;
  for (; end - v >= 8 && count < most; v += 8) {
    uint64_t word = 0;
    __builtin_memcpy(&word, bytes + v, sizeof word);
    for (uint32_t i = 0; word && i < 8; i++) {
      list[count] = v + i;
      count += bytes[v + i];
    }
  }
  for (; v < end && count < most; v++) {
    list[count] = v;
    count += bytes[v];
  }
  *next = v;
  return count;
}

/* Gathers each range's entries, which start at the range's first vertex, to the front of
 * `moves`. */
uint32_t gp_gather_moves(gp_refinement *r);
/* Makes the first `count` moves, and reports the new state. */
void gp_apply_moves(gp_refinement *r, uint32_t count, gp_partition_state *state);

#endif
