#include "kernels/cpu/best_part.h"

#include <string.h>

enum { BATCH = 256 };

static void retest(gp_refinement *r, gp_row_range range) {
  for (uint32_t v = range.begin; v < range.end; v++)
    r->hopeful[v] =
        r->targets[v] != GP_NO_TARGET &&
        gp_is_candidate(r->own[v], r->own[v] + (uint64_t)r->standings[v].gain, r->tolerance);
}

GP_HOT static void refresh(const gp_refinement *shared, gp_row_range range) {
  const gp_refinement r = *shared;
  uint64_t *sums = r.sums + gp_sums_stride(r.k) * omp_get_thread_num();
  for (uint32_t batch[BATCH + 8]; range.begin < range.end;)
    for (uint32_t i = 0, count = gp_list_set(r.stale, &range.begin, range.end, batch, BATCH);
         i < count; i++) {
      const uint64_t coming = r.graph.offsets[batch[i + 4 < count ? i + 4 : i]];
      __builtin_prefetch(&r.graph.targets[coming]);
      __builtin_prefetch(&r.graph.edge_weights[coming]);
      gp_reassess(&r, batch[i], sums);
    }
}

static uint32_t list_candidates(gp_refinement *r, gp_row_range range) {
  gp_move *candidates = r->moves + range.begin;
  uint32_t listed = 0;
  for (uint32_t batch[BATCH + 8]; range.begin < range.end;)
    for (uint32_t i = 0, count = gp_list_set(r->hopeful, &range.begin, range.end, batch, BATCH);
         i < count; i++)
      if (!r->locked[batch[i]]) {
        r->standings[batch[i]].next = r->targets[batch[i]];
        candidates[listed++] = (gp_move){batch[i], r->targets[batch[i]]};
      }
  return listed;
}

/* The gain of a move once the candidates that rank above it have moved. */
static int64_t gain_in_turn(const gp_refinement *r, uint32_t v) {
  const gp_standing *standings = r->standings, mine = standings[v];
  const uint32_t *targets = r->graph.targets, *weights = r->graph.edge_weights;
  int64_t gain = 0;
  for (uint64_t a = r->graph.offsets[v], end = r->graph.offsets[v + 1]; a < end; a++) {
    const gp_standing *other = &standings[targets[a]];
    const uint32_t first = gp_moves_first(other->gain, targets[a], mine.gain, v);
    const uint32_t there = other->part ^ ((other->part ^ other->next) & -first);
    gain += gp_arc_gain(mine.part, mine.next, there, weights[a]);
  }
  return gain;
}

static uint32_t keep_locked(gp_refinement *r, gp_move *candidates, uint32_t count) {
  uint32_t kept = 0;
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t v = candidates[i].vertex;
    r->standings[v].next = r->standings[v].part;
    candidates[kept] = candidates[i];
    kept += r->locked[v];
  }
  return kept;
}

void gp_cpu_refine(gp_device *device, gp_refinement *r, uint32_t tolerance,
                   gp_partition_state *state) {
  *state = (gp_partition_state){0};
  if (gp_status(device->ctx))
    return;
  const bool new_tolerance = tolerance != r->tolerance;
  r->tolerance = tolerance;
#pragma omp parallel num_threads(r->threads)
  {
#pragma omp for schedule(dynamic)
    for (int i = 0; i < r->range_count; i++) {
      if (new_tolerance)
        retest(r, r->ranges[i]);
      refresh(r, r->ranges[i]);
      r->range_counts[i] = list_candidates(r, r->ranges[i]);
      memset(r->locked + r->ranges[i].begin, 0, r->ranges[i].end - r->ranges[i].begin);
    }
#pragma omp for schedule(dynamic)
    for (int i = 0; i < r->range_count; i++)
      for (uint32_t j = 0; j < r->range_counts[i]; j++) {
        const uint32_t v = r->moves[r->ranges[i].begin + j].vertex;
        r->locked[v] = gain_in_turn(r, v) >= 0;
      }
#pragma omp for nowait
    for (int i = 0; i < r->range_count; i++)
      r->range_counts[i] = keep_locked(r, r->moves + r->ranges[i].begin, r->range_counts[i]);
  }
  gp_apply_moves(r, gp_gather_moves(r), state);
}
