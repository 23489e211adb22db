#include "partitioners/multilevel/bisect.h"

#include "kernels/cpu/cpu.h"
#include "kernels/rules/hash.h"
#include "partitioners/multilevel/coarsen.h"
#include "partitioners/multilevel/refine.h"
#include "partitioners/multilevel/two_way.h"

#include <string.h>

/* The graph is coarsened to about FEW_VERTICES, and that one is grown and improved TRIES times. */
enum { FEW_VERTICES = 80, LEAST_CLUSTERS = 24, TRIES = 6 };

static uint64_t weight_of(const gp_csr *graph) {
  uint64_t total = 0;
  for (uint32_t v = 0; v < graph->vertex_count; v++)
    total += graph->vertex_weights[v];
  return total;
}

/* Each side may use an equal share of its parts' slack at each bisection that it has ahead. */
static gp_sides sides_for(uint64_t total, const uint32_t part_counts[2], uint64_t limit) {
  gp_sides sides;
  sides.shares[0] = total * part_counts[0] / (part_counts[0] + part_counts[1]);
  sides.shares[1] = total - sides.shares[0];
  for (int side = 0; side < 2; side++) {
    const uint64_t capacity = limit * part_counts[side];
    const uint64_t slack = capacity > sides.shares[side] ? capacity - sides.shares[side] : 0;
    uint32_t bisections = 1;
    while (1U << (bisections - 1) < part_counts[side])
      bisections++;
    sides.limits[side] = sides.shares[side] + slack / bisections;
  }
  return sides;
}

/* One multilevel bisection. The caller frees `*sides`. */
static gp_partition_state bisect(gpart_context *ctx, const gp_csr *graph, const gp_sides *wanted,
                                 uint64_t seed, uint32_t **sides) {
  gp_device cpu;
  gp_cpu_open(ctx, &cpu);
  const uint64_t total = wanted->shares[0] + wanted->shares[1];
  gp_held_csr finest = {&cpu, *graph};
  gp_hierarchy hierarchy = gp_hierarchy_of(&cpu, &finest);
  const gp_coarsening coarsening = {
      .propagation = {.seed = seed,
                      .cap = total / LEAST_CLUSTERS + 1,
                      .steps = 8,
                      .score = GP_SCORE_MODULARITY},
      .total_weight = total,
      .few_enough = FEW_VERTICES,
      .rounds = 1,
      .growth = 6,
  };
  gp_coarsen(&hierarchy, &coarsening);
  hierarchy.parts = gp_alloc(ctx, hierarchy.graphs[hierarchy.top].vertex_count, sizeof **sides);
  gp_partition_state state =
      gp_two_way_start(ctx, &hierarchy.graphs[hierarchy.top], wanted, TRIES, seed, hierarchy.parts);
  while (hierarchy.top > 0 && !gp_status(ctx)) {
    gp_uncoarsen(&hierarchy);
    state = gp_two_way_improve(ctx, &hierarchy.graphs[hierarchy.top], wanted, hierarchy.parts);
  }
  *sides = hierarchy.parts;
  hierarchy.parts = NULL;
  gp_hierarchy_free(&hierarchy);
  return state;
}

/* The best of the attempts, in the scope; NULL on failure. */
static const uint32_t *best_bisection(gp_scope *scope, const gp_csr *graph, const gp_sides *wanted,
                                      const gp_bisecting *bisecting) {
  gpart_context *ctx = scope->ctx;
  const uint32_t attempts = bisecting->attempts;
  uint32_t **sides = gp_scope_zeroed(scope, attempts, sizeof *sides);
  gp_partition_state *states = gp_scope_zeroed(scope, attempts, sizeof *states);
  if (gp_status(ctx))
    return NULL;
#pragma omp taskloop grainsize(1)
  for (uint32_t i = 0; i < attempts; i++)
    states[i] = bisect(ctx, graph, wanted, gp_derive_seed(bisecting->seed, 2 + i), &sides[i]);
  uint32_t best = 0;
  for (uint32_t i = 0; i < attempts; i++) {
    gp_scope_keep(scope, sides[i]);
    best = gp_is_better(states[i], states[best]) ? i : best;
  }
  return gp_status(ctx) ? NULL : sides[best];
}

/* The subgraph of one side. `places` gives each vertex's id within its side. */
static gp_csr side_graph(gp_scope *scope, const gp_csr *graph, const uint32_t *sides,
                         const uint32_t *places, uint32_t side) {
  uint32_t count = 0;
  uint64_t arcs = 0;
  for (uint32_t v = 0; v < graph->vertex_count; v++)
    if (sides[v] == side) {
      count++;
      arcs += graph->offsets[v + 1] - graph->offsets[v];
    }
  gp_csr sub = gp_csr_new(scope, count, arcs);
  if (gp_status(scope->ctx))
    return (gp_csr){0};
  sub.offsets[0] = sub.arc_count = 0;
  for (uint32_t v = 0; v < graph->vertex_count; v++) {
    if (sides[v] != side)
      continue;
    for (uint64_t a = graph->offsets[v]; a < graph->offsets[v + 1]; a++) {
      sub.targets[sub.arc_count] = places[graph->targets[a]];
      sub.edge_weights[sub.arc_count] = graph->edge_weights[a];
      sub.arc_count += sides[graph->targets[a]] == side;
    }
    sub.offsets[places[v] + 1] = sub.arc_count;
    sub.vertex_weights[places[v]] = graph->vertex_weights[v];
  }
  return sub;
}

/* It recurses on k, so at most 12 deep. */
static void divide(gpart_context *ctx, const gp_csr *graph, gp_bisecting bisecting,
                   uint32_t *parts) {
  const uint32_t n = graph->vertex_count;
  if (bisecting.k == 1 || n <= 1) {
    memset(parts, 0, n * sizeof *parts);
    return;
  }
  gp_scope scope = {.ctx = ctx};
  const uint32_t part_counts[2] = {bisecting.k / 2, bisecting.k - bisecting.k / 2};
  const gp_sides wanted = sides_for(weight_of(graph), part_counts, bisecting.limit);
  uint32_t *places = gp_scope_alloc(&scope, n, sizeof *places);
  uint32_t *side_parts = gp_scope_zeroed(&scope, n, sizeof *side_parts);
  const uint32_t *sides = best_bisection(&scope, graph, &wanted, &bisecting);
  if (sides) {
    uint32_t sizes[2] = {0, 0};
    for (uint32_t v = 0; v < n; v++)
      places[v] = sizes[sides[v]]++;
#pragma omp taskloop grainsize(1)
    for (uint32_t side = 0; side < 2; side++) {
      if (part_counts[side] == 1)
        continue;
      gp_scope side_scope = {.ctx = ctx};
      const gp_csr sub = side_graph(&side_scope, graph, sides, places, side);
      const gp_bisecting next = {part_counts[side], bisecting.limit, bisecting.attempts,
                                 gp_derive_seed(bisecting.seed, side)};
      divide(ctx, &sub, next, side_parts + (side ? sizes[0] : 0));
      gp_scope_close(&side_scope);
    }
    for (uint32_t v = 0; v < n; v++)
      parts[v] =
          sides[v] ? part_counts[0] + side_parts[sizes[0] + places[v]] : side_parts[places[v]];
  }
  gp_scope_close(&scope);
}

gpart_status gp_bisect_recursively(gpart_context *ctx, const gp_csr *graph,
                                   const gp_bisecting *bisecting, uint32_t *parts) {
#pragma omp parallel num_threads(ctx->threads)
#pragma omp single
  divide(ctx, graph, *bisecting, parts);
  return gp_status(ctx);
}
