/* Finding a vertex's best move. It is inlined into each loop that needs it. */
#ifndef GPART_KERNELS_CPU_BEST_PART_H
#define GPART_KERNELS_CPU_BEST_PART_H

#include "kernels/cpu/refinement.h"

static inline uint32_t *gp_row_of_vertex(const gp_refinement *r, uint32_t v) {
  return r->rows + (size_t)r->standings[v].row * r->row_length;
}

/* The order of gp_keep_better_part() in three loops that are vectorised: the greatest connection,
 * the greatest hash among the parts that have it, and the part with that hash. */
static inline gp_ranked_part gp_best_in_row(const gp_refinement *r, uint32_t v, uint64_t heaviest) {
  const uint32_t *row = gp_row_of_vertex(r, v), own = r->standings[v].part;
  const uint64_t *part_weights = r->part_weights;
  const bool all = heaviest == UINT64_MAX;
  uint32_t most = 0, hash = 0, best = 0;
  for (uint32_t p = 0; p < r->row_length; p++) {
    const uint32_t usable =
        row[p] & -(uint32_t)((p != own) & (all || (int64_t)part_weights[p] <= (int64_t)heaviest));
    most = usable > most ? usable : most;
  }
  for (uint32_t p = 0; p < r->row_length; p++) {
    const bool ties =
        (row[p] == most) & (p != own) & (all || (int64_t)part_weights[p] <= (int64_t)heaviest);
    const uint32_t drawn = gp_hash_id(v, p) & -(uint32_t)ties;
    hash = drawn > hash ? drawn : hash;
  }
  for (uint32_t p = 0; p < r->row_length; p++)
    best |= p & -(uint32_t)(gp_hash_id(v, p) == hash);
  return (gp_ranked_part){most, most ? best : GP_NONE};
}

/* The best of the other parts that the vertex is connected to, among those that weigh at most
 * `heaviest`. `sums` is the calling thread's. */
static inline gp_ranked_part gp_best_part(const gp_refinement *r, uint32_t v, uint64_t heaviest,
                                          uint64_t *sums, uint64_t *own) {
  const uint32_t part = r->standings[v].part;
  if (r->standings[v].row) {
    *own = gp_row_of_vertex(r, v)[part];
    return gp_best_in_row(r, v, heaviest);
  }
  uint64_t *seen = sums + r->k;
  uint32_t count = 0;
  for (uint64_t a = r->graph.offsets[v], end = r->graph.offsets[v + 1]; a < end; a++) {
    const uint32_t p = r->parts[r->graph.targets[a]];
    seen[count] = p;
    count += (sums[p] == 0) & (p != part);
    sums[p] += r->graph.edge_weights[a];
  }
  *own = sums[part];
  sums[part] = 0;
  gp_ranked_part best = {0, GP_NONE};
  uint32_t best_hash = 0;
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t p = (uint32_t)seen[i], hash = gp_hash_id(v, p);
    const uint64_t take = -(uint64_t)((sums[p] + (hash > best_hash) > best.connection) &
                                      (r->part_weights[p] <= heaviest));
    best.connection ^= (best.connection ^ sums[p]) & take;
    best.part ^= (best.part ^ p) & (uint32_t)take;
    best_hash ^= (best_hash ^ hash) & (uint32_t)take;
    sums[p] = 0;
  }
  return best;
}

static inline void gp_reassess(const gp_refinement *r, uint32_t v, uint64_t *sums) {
  uint64_t own = 0;
  const gp_ranked_part best = gp_best_part(r, v, UINT64_MAX, sums, &own);
  r->own[v] = own;
  r->targets[v] = (uint16_t)best.part;
  r->standings[v].gain = (int64_t)best.connection - (int64_t)own;
  r->hopeful[v] = (best.part != GP_NONE) & gp_is_candidate(own, best.connection, r->tolerance);
  r->stale[v] = 0;
}

#endif
