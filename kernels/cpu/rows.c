#include "kernels/cpu/rows.h"

#include <string.h>

static uint32_t range_begin(const uint64_t *offsets, uint32_t rows, uint64_t index,
                            uint64_t ranges) {
  const uint64_t work = gp_range_begin(offsets[rows] + rows, index, ranges);
  uint32_t low = 0;
  for (uint32_t high = rows; low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    if (offsets[middle] + middle < work)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

gp_row_range gp_row_range_of(const uint64_t *offsets, uint32_t rows, uint64_t index,
                             uint64_t ranges) {
  return (gp_row_range){range_begin(offsets, rows, index, ranges),
                        range_begin(offsets, rows, index + 1, ranges)};
}

/* One thread's rows, and the stretch of the arc arrays that it fills from the front. */
typedef struct {
  gp_row_range rows;
  uint64_t begin, end, shift;
} stretch;

static void merge_stretch(gpart_context *ctx, gp_csr *graph, gp_row_source add_row,
                          const void *source, stretch *mine) {
  gp_tally tally = {0};
  uint64_t end = mine->begin;
  for (uint32_t row = mine->rows.begin; row < mine->rows.end; row++) {
    const uint64_t bound = row + 1 < mine->rows.end ? graph->offsets[row + 1] : mine->end;
    if (!gp_tally_prepare(ctx, &tally, bound - graph->offsets[row], graph->vertex_count))
      break;
    add_row(source, row, &tally);
    graph->offsets[row] = end;
    for (uint32_t i = 0; i < tally.count; i++) {
      const gp_tally_slot arc = gp_tally_take(&tally, i);
      graph->targets[end] = arc.key;
      graph->edge_weights[end] = arc.sum < UINT32_MAX ? (uint32_t)arc.sum : UINT32_MAX;
      end += arc.key != row;
    }
  }
  mine->end = end;
  gp_tally_free(ctx, &tally);
}

static void close_gaps(uint32_t *arcs, const stretch *stretches, int count) {
  for (const stretch *s = stretches; s < stretches + count; s++)
    if (s->shift > 0)
      memmove(arcs + s->begin - s->shift, arcs + s->begin, (s->end - s->begin) * sizeof *arcs);
}

static void shorten(gpart_context *ctx, uint32_t **arcs, uint64_t count) {
  uint32_t *shorter = gp_resize(ctx, *arcs, count, sizeof **arcs);
  if (shorter)
    *arcs = shorter;
}

void gp_merge_rows(gpart_context *ctx, gp_csr *graph, gp_row_source add_row, const void *source) {
  const uint32_t n = graph->vertex_count;
  const int count = gp_threads_for(ctx, graph->offsets[n]);
  stretch *stretches = gp_alloc(ctx, count, sizeof *stretches);
  if (!stretches)
    return;
  for (int i = 0; i < count; i++) {
    const gp_row_range rows = gp_row_range_of(graph->offsets, n, i, count);
    stretches[i] = (stretch){rows, graph->offsets[rows.begin], graph->offsets[rows.end], 0};
  }
#pragma omp parallel for num_threads(count)
  for (int i = 0; i < count; i++)
    merge_stretch(ctx, graph, add_row, source, &stretches[i]);

  graph->arc_count = 0;
  for (int i = 0; i < count; i++) {
    stretches[i].shift = stretches[i].begin - graph->arc_count;
    graph->arc_count += stretches[i].end - stretches[i].begin;
  }
  graph->offsets[n] = graph->arc_count;
#pragma omp parallel for num_threads(count) schedule(dynamic)
  for (int task = -2; task < count; task++) {
    if (task < 0)
      close_gaps(task == -1 ? graph->targets : graph->edge_weights, stretches, count);
    else
      for (uint32_t row = stretches[task].rows.begin; row < stretches[task].rows.end; row++)
        graph->offsets[row] -= stretches[task].shift;
  }
  gp_free(ctx, stretches);
  shorten(ctx, &graph->targets, graph->arc_count);
  shorten(ctx, &graph->edge_weights, graph->arc_count);
}
