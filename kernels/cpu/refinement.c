#include "kernels/cpu/best_part.h"

#include <string.h>

enum { RANGES_PER_THREAD = 8, LEAST_ROW_DEGREE = 8 };

/* Returns the weight of the range's cut arcs. */
GP_HOT static uint64_t assess_range(const gp_refinement *shared, gp_row_range range) {
  const gp_refinement r = *shared;
  uint64_t *sums = r.sums + gp_sums_stride(r.k) * omp_get_thread_num();
  uint64_t cut = 0;
  for (uint64_t a = r.graph.offsets[range.begin]; a < r.graph.offsets[range.end]; a++)
    cut += r.graph.edge_weights[a];
  for (uint32_t v = range.begin; v < range.end; v++) {
    if (r.standings[v].row) {
      uint32_t *row = memset(gp_row_of_vertex(&r, v), 0, r.row_length * sizeof *row);
      for (uint64_t a = r.graph.offsets[v], end = r.graph.offsets[v + 1]; a < end; a++)
        row[r.parts[r.graph.targets[a]]] += r.graph.edge_weights[a];
    }
    gp_reassess(&r, v, sums);
    cut -= r.own[v];
  }
  return cut;
}

static void assess_all(gp_refinement *r) {
  uint64_t cut = 0;
#pragma omp parallel for num_threads(r->threads) schedule(dynamic) reduction(+ : cut)
  for (int i = 0; i < r->range_count; i++)
    cut += assess_range(r, r->ranges[i]);
  GP_ASSERT(cut % 2 == 0); /* an edge is two arcs */
  r->cut = cut / 2;
}

static inline void set_part(gp_refinement *r, uint32_t v, uint32_t part) {
  GP_ASSERT(part < r->k && r->part_weights[r->parts[v]] >= r->graph.vertex_weights[v]);
  r->part_weights[r->parts[v]] -= r->graph.vertex_weights[v];
  r->part_weights[part] += r->graph.vertex_weights[v];
  r->parts[v] = part;
  r->standings[v].part = r->standings[v].next = (uint16_t)part;
}

/* The vertices without a row all write to row 0, which spares a branch. */
static void follow_moves(gp_refinement *shared, uint32_t count) {
  enum { AHEAD = 8 };
  gp_refinement r = *shared;
  for (uint32_t i = 0; i < count; i++) {
    const uint64_t coming = r.graph.offsets[r.moves[i + AHEAD < count ? i + AHEAD : i].vertex];
    __builtin_prefetch(&r.graph.targets[coming]);
    __builtin_prefetch(&r.graph.edge_weights[coming]);
    const uint32_t v = r.moves[i].vertex, from = r.parts[v], to = r.moves[i].part;
    set_part(&r, v, to);
    r.stale[v] = 1;
    for (uint64_t a = r.graph.offsets[v], end = r.graph.offsets[v + 1]; a < end; a++) {
      const uint32_t u = r.graph.targets[a], weight = r.graph.edge_weights[a];
      uint32_t *row = gp_row_of_vertex(&r, u);
      r.cut -= (uint64_t)gp_arc_gain(from, to, r.standings[u].part, weight);
      row[from] -= weight;
      row[to] += weight;
      r.stale[u] = 1;
    }
  }
  shared->cut = r.cut;
}

static void report(const gp_refinement *r, uint64_t moved, gp_partition_state *state) {
  *state = (gp_partition_state){.cut = r->cut, .moved = moved};
  for (uint32_t p = 0; p < r->k; p++)
    state->excess += r->part_weights[p] > r->limit ? r->part_weights[p] - r->limit : 0;
}

uint32_t gp_gather_moves(gp_refinement *r) {
  uint32_t count = 0;
  for (int i = 0; i < r->range_count; i++) {
    memmove(r->moves + count, r->moves + r->ranges[i].begin, r->range_counts[i] * sizeof *r->moves);
    count += r->range_counts[i];
  }
  return count;
}

void gp_apply_moves(gp_refinement *r, uint32_t count, gp_partition_state *state) {
  uint64_t arcs = 0;
  for (const gp_move *move = r->moves; move < r->moves + count; move++)
    arcs += r->graph.offsets[move->vertex + 1] - r->graph.offsets[move->vertex];
  /* Following the moves takes one thread, and longer for each arc than starting anew. */
  if (arcs * (r->threads + 1) <= r->graph.arc_count + r->graph.vertex_count) {
    follow_moves(r, count);
  } else {
    for (const gp_move *move = r->moves; move < r->moves + count; move++)
      set_part(r, move->vertex, move->part);
    assess_all(r);
  }
  report(r, count, state);
}

/* Sets the standings' parts and rows and the part weights; returns the row count. */
static uint32_t survey(gp_refinement *r) {
  const gp_csr *graph = &r->graph;
  const uint64_t least_degree = r->k / 4 > LEAST_ROW_DEGREE ? r->k / 4 : LEAST_ROW_DEGREE;
  uint64_t volume = 0, weight = 0;
#pragma omp parallel for num_threads(r->threads) reduction(+ : volume)
  for (uint64_t a = 0; a < graph->arc_count; a++)
    volume += graph->edge_weights[a];
  const bool rows_cannot_overflow = volume / 2 <= UINT32_MAX;
  uint32_t rows = 1;
  for (uint32_t v = 0; v < graph->vertex_count; v++) {
    const bool has_row =
        rows_cannot_overflow & (graph->offsets[v + 1] - graph->offsets[v] >= least_degree);
    GP_ASSERT(r->parts[v] < r->k);
    const uint16_t part = (uint16_t)r->parts[v];
    r->standings[v] = (gp_standing){0, has_row ? rows : 0, part, part};
    rows += has_row;
    r->part_weights[part] += graph->vertex_weights[v];
    weight += graph->vertex_weights[v];
  }
  r->mean_weight = weight / r->k;
  return rows;
}

gp_refinement *gp_cpu_refinement_begin(gp_device *device, const gp_csr *graph, uint32_t k,
                                       uint64_t limit, uint32_t *parts, gp_partition_state *state) {
  gpart_context *ctx = device->ctx;
  *state = (gp_partition_state){0};
  gp_refinement *r = gp_status(ctx) ? NULL : gp_alloc(ctx, 1, sizeof *r);
  if (!r)
    return NULL;
  const size_t n = graph->vertex_count;
  *r = (gp_refinement){
      .scope = {.ctx = ctx}, .graph = *graph, .k = k, .limit = limit, .parts = parts};
  r->row_length = (k + 7) / 8 * 8;
  r->threads = gp_threads_for(ctx, (graph->arc_count + n) / 4);
  r->range_count = r->threads == 1 ? 1 : r->threads * RANGES_PER_THREAD;
  gp_scope *scope = &r->scope;
  r->part_weights = gp_scope_zeroed(scope, r->row_length, sizeof *r->part_weights);
  r->standings = gp_scope_alloc(scope, n, sizeof *r->standings);
  r->own = gp_scope_alloc(scope, n, sizeof *r->own);
  r->targets = gp_scope_alloc(scope, n, sizeof *r->targets);
  r->stale = gp_scope_zeroed(scope, n, 1);
  r->hopeful = gp_scope_zeroed(scope, n, 1);
  r->locked = gp_scope_zeroed(scope, n, 1);
  r->ranges = gp_scope_alloc(scope, r->range_count, sizeof *r->ranges);
  r->range_counts = gp_scope_alloc(scope, r->range_count, sizeof *r->range_counts);
  r->moves = gp_scope_alloc(scope, n, sizeof *r->moves);
  r->sums = gp_scope_zeroed(scope, gp_sums_stride(k) * r->threads, sizeof *r->sums);
  if (!gp_status(ctx))
    r->rows = gp_scope_alloc(scope, (size_t)survey(r) * r->row_length, sizeof *r->rows);
  if (gp_status(ctx)) {
    gp_cpu_refinement_end(device, r);
    return NULL;
  }
  for (int i = 0; i < r->range_count; i++)
    r->ranges[i] = gp_row_range_of(graph->offsets, graph->vertex_count, i, r->range_count);
  memset(r->rows, 0, r->row_length * sizeof *r->rows);
  assess_all(r);
  report(r, 0, state);
  return r;
}

void gp_cpu_restore(gp_device *device, gp_refinement *r, const uint32_t *parts,
                    gp_partition_state *state) {
  *state = (gp_partition_state){0};
  if (gp_status(device->ctx))
    return;
  uint32_t count = 0;
  for (uint32_t v = 0; v < r->graph.vertex_count; v++)
    if (parts[v] != r->parts[v])
      r->moves[count++] = (gp_move){v, parts[v]};
  memset(r->locked, 0, r->graph.vertex_count);
  gp_apply_moves(r, count, state);
}

void gp_cpu_refinement_end(gp_device *device, gp_refinement *r) {
  if (r)
    gp_scope_close(&r->scope);
  gp_free(device->ctx, r);
}
