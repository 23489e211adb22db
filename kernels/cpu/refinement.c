#include "kernels/cpu/refinement.h"

#include <string.h>

enum { SLICES_PER_THREAD = 8, LEAST_ROW_DEGREE = 8, CACHE_LINE_WORDS = 8 };

static size_t sums_stride(uint32_t k) {
  return 2 * ((size_t)k + CACHE_LINE_WORDS);
}

gp_ranked_part gp_best_part(const gp_refinement *r, uint32_t v, uint64_t heaviest, uint64_t *own) {
  const gp_standing *standings = r->standings;
  const uint32_t part = standings[v].part;
  gp_ranked_part best = {0, GP_NONE};
  if (standings[v].row != GP_NONE) {
    const uint32_t *row = r->rows + (size_t)standings[v].row * r->k;
    uint32_t most = 1;
    for (uint32_t p = 0; p < r->k; p++) {
      const uint32_t usable = ((p != part) & (r->part_weights[p] <= heaviest)) ? row[p] : 0;
      most = usable > most ? usable : most;
    }
    for (uint32_t p = 0; p < r->k; p++)
      if (row[p] == most && p != part && r->part_weights[p] <= heaviest)
        gp_keep_better_part(v, &best, p, most);
    *own = row[part];
    return best;
  }
  uint64_t *sums = r->sums + sums_stride(r->k) * omp_get_thread_num(), *seen = sums + r->k;
  uint32_t count = 0;
  uint64_t inside = 0;
  for (uint64_t a = r->graph.offsets[v], end = r->graph.offsets[v + 1]; a < end; a++) {
    const uint32_t p = r->parts[r->graph.targets[a]];
    if (p == part) {
      inside += r->graph.edge_weights[a];
      continue;
    }
    seen[count] = p;
    count += sums[p] == 0;
    sums[p] += r->graph.edge_weights[a];
  }
  for (uint32_t i = 0; i < count; i++) {
    if (r->part_weights[seen[i]] <= heaviest)
      gp_keep_better_part(v, &best, (uint32_t)seen[i], sums[seen[i]]);
    sums[seen[i]] = 0;
  }
  *own = inside;
  return best;
}

static void fill_row(const gp_refinement *r, uint32_t v) {
  uint32_t *row = r->rows + (size_t)r->standings[v].row * r->k;
  memset(row, 0, r->k * sizeof *row);
  for (uint64_t a = r->graph.offsets[v], end = r->graph.offsets[v + 1]; a < end; a++)
    row[r->parts[r->graph.targets[a]]] += r->graph.edge_weights[a];
}

/* Returns the change in the vertex's own connection, modulo 2^64. */
static inline uint64_t reassess(gp_refinement *r, uint32_t v) {
  const uint64_t before = r->own[v];
  const gp_ranked_part best = gp_best_part(r, v, UINT64_MAX, &r->own[v]);
  r->targets[v] = (uint16_t)best.part;
  r->standings[v].gain = (int64_t)best.connection - (int64_t)r->own[v];
  r->hopeful[v] = best.part != GP_NONE && gp_is_candidate(r->own[v], best.connection, r->tolerance);
  return r->own[v] - before;
}

static void reassess_all(gp_refinement *r) {
  uint64_t change = 0;
#pragma omp parallel for num_threads(r->threads) schedule(dynamic) reduction(+ : change)
  for (int i = 0; i < r->slice_count; i++)
    for (uint32_t v = r->slices[i].begin; v < r->slices[i].end; v++) {
      if (r->standings[v].row != GP_NONE)
        fill_row(r, v);
      change += reassess(r, v);
    }
  r->own_volume += change;
}

static void reassess_around_moves(gp_refinement *r, uint32_t count) {
  for (const gp_move *move = r->moves; move < r->moves + count; move++) {
    const uint32_t v = move->vertex, from = move->part, to = r->parts[v];
    r->stale[v] = 1;
    for (uint64_t a = r->graph.offsets[v], end = r->graph.offsets[v + 1]; a < end; a++) {
      const uint32_t u = r->graph.targets[a];
      r->stale[u] = 1;
      if (r->standings[u].row != GP_NONE) {
        uint32_t *row = r->rows + (size_t)r->standings[u].row * r->k;
        row[from] -= r->graph.edge_weights[a];
        row[to] += r->graph.edge_weights[a];
      }
    }
  }
  uint64_t change = 0;
#pragma omp parallel num_threads(r->threads) reduction(+ : change)
  {
#pragma omp for schedule(dynamic)
    for (int i = 0; i < r->slice_count; i++)
      for (uint32_t v = r->slices[i].begin, end = r->slices[i].end;
           (v = gp_next_set(r->stale, v, end)) < end; v++)
        change += reassess(r, v);
  }
  memset(r->stale, 0, r->graph.vertex_count);
  r->own_volume += change;
}

static void report(const gp_refinement *r, uint64_t moved, gp_partition_state *state) {
  *state = (gp_partition_state){.cut = (r->volume - r->own_volume) / 2, .moved = moved};
  for (uint32_t p = 0; p < r->k; p++)
    state->excess += r->part_weights[p] > r->limit ? r->part_weights[p] - r->limit : 0;
}

uint32_t gp_gather_moves(gp_refinement *r) {
  uint32_t count = 0;
  for (int i = 0; i < r->slice_count; i++) {
    memmove(r->moves + count, r->moves + r->slices[i].begin, r->slice_counts[i] * sizeof *r->moves);
    count += r->slice_counts[i];
  }
  return count;
}

void gp_apply_moves(gp_refinement *r, uint32_t count, gp_partition_state *state) {
  uint64_t arcs = 0;
  for (gp_move *move = r->moves; move < r->moves + count; move++) {
    const uint32_t v = move->vertex, from = r->parts[v];
    r->part_weights[from] -= r->graph.vertex_weights[v];
    r->part_weights[move->part] += r->graph.vertex_weights[v];
    r->parts[v] = move->part;
    r->standings[v].part = r->standings[v].next = (uint16_t)move->part;
    move->part = from;
    arcs += r->graph.offsets[v + 1] - r->graph.offsets[v];
  }
  /* Following the moves takes one thread, and about twice as long for each arc as starting anew. */
  if (arcs * 2 * r->threads > r->graph.arc_count)
    reassess_all(r);
  else if (count > 0)
    reassess_around_moves(r, count);
  report(r, count, state);
}

/* Sets the standings' parts and rows, the part weights and the volume; returns the row count. */
static uint32_t survey(gp_refinement *r) {
  const gp_csr *graph = &r->graph;
  const uint64_t least_degree = r->k / 2 > LEAST_ROW_DEGREE ? r->k / 2 : LEAST_ROW_DEGREE;
  uint64_t volume = 0, weight = 0;
#pragma omp parallel for num_threads(r->threads) reduction(+ : volume)
  for (uint64_t a = 0; a < graph->arc_count; a++)
    volume += graph->edge_weights[a];
  const bool rows_cannot_overflow = volume / 2 <= UINT32_MAX;
  uint32_t rows = 0;
  for (uint32_t v = 0; v < graph->vertex_count; v++) {
    const bool has_row =
        rows_cannot_overflow & (graph->offsets[v + 1] - graph->offsets[v] >= least_degree);
    const uint16_t part = (uint16_t)r->parts[v];
    r->standings[v] = (gp_standing){0, has_row ? rows : GP_NONE, part, part};
    rows += has_row;
    r->part_weights[part] += graph->vertex_weights[v];
    weight += graph->vertex_weights[v];
  }
  r->volume = volume;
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
  r->threads = gp_threads_for(ctx, (graph->arc_count + n) / 4);
  r->slice_count = r->threads == 1 ? 1 : r->threads * SLICES_PER_THREAD;
  gp_scope *scope = &r->scope;
  r->part_weights = gp_scope_zeroed(scope, k, sizeof *r->part_weights);
  r->standings = gp_scope_alloc(scope, n, sizeof *r->standings);
  r->own = gp_scope_zeroed(scope, n, sizeof *r->own);
  r->targets = gp_scope_alloc(scope, n, sizeof *r->targets);
  r->stale = gp_scope_zeroed(scope, n + 8, 1);
  r->hopeful = gp_scope_zeroed(scope, n + 8, 1);
  r->locked = gp_scope_zeroed(scope, n + 8, 1);
  r->slices = gp_scope_alloc(scope, r->slice_count, sizeof *r->slices);
  r->slice_counts = gp_scope_alloc(scope, r->slice_count, sizeof *r->slice_counts);
  r->moves = gp_scope_alloc(scope, n, sizeof *r->moves);
  r->sums = gp_scope_zeroed(scope, sums_stride(k) * r->threads, sizeof *r->sums);
  if (!gp_status(ctx))
    r->rows = gp_scope_alloc(scope, (size_t)survey(r) * k, sizeof *r->rows);
  if (gp_status(ctx)) {
    gp_cpu_refinement_end(device, r);
    return NULL;
  }
  for (int i = 0; i < r->slice_count; i++)
    r->slices[i] = gp_row_slice(graph->offsets, graph->vertex_count, i, r->slice_count);
  reassess_all(r);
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
