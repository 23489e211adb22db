#include "partitioners/multilevel/bkmc.h"

#include "host/containers/heap.h"
#include "host/containers/order.h"
#include "partitioners/multilevel/medoids.h"
#include "partitioners/multilevel/refine.h"

#include <string.h>

enum { MAX_ITERATIONS = 8 };

typedef struct {
  gpart_context *ctx;
  gp_csr graph;
  uint32_t k;
  uint64_t limit;
  uint32_t *medoids, *parts;
  uint64_t *loads, *connections; /* by part; the second is zero between uses */
  uint64_t *ties;                /* by vertex: the weight of its edges to those placed */
  gp_heap waiting;               /* the vertices not placed yet, by their ties */
} clustering;

static bool fits(const clustering *c, uint32_t v, uint32_t part) {
  return c->loads[part] + c->graph.vertex_weights[v] <= c->limit;
}

static void place(clustering *c, uint32_t v, uint32_t part) {
  c->parts[v] = part;
  c->loads[part] += c->graph.vertex_weights[v];
  for (uint64_t a = c->graph.offsets[v]; a < c->graph.offsets[v + 1]; a++) {
    const uint32_t u = c->graph.targets[a];
    c->ties[u] += c->graph.edge_weights[a];
    if (c->waiting.positions[u])
      gp_heap_set(&c->waiting, u, (int64_t)c->ties[u]);
  }
}

static uint32_t strongest_edge(const gp_csr *graph, uint32_t v) {
  uint32_t most = 0;
  for (uint64_t a = graph->offsets[v]; a < graph->offsets[v + 1]; a++)
    most = graph->edge_weights[a] > most ? graph->edge_weights[a] : most;
  return most;
}

/* Gives each vertex to its most similar medoid with room. The adjustment strategy lets a vertex
 * displace less similar ones from a full cluster, and sends those on to their next best; taking the
 * pairs by falling similarity reaches that state directly. A stray edge to a medoid, under half the
 * vertex's strongest, does not count. */
static void join_medoids(clustering *c) {
  const gp_csr *g = &c->graph;
  gp_scope scope = {.ctx = c->ctx};
  uint64_t count = 0;
  for (uint32_t part = 0; part < c->k; part++)
    count += g->offsets[c->medoids[part] + 1] - g->offsets[c->medoids[part]];
  uint64_t *weights = gp_scope_alloc(&scope, count, sizeof *weights);
  uint32_t(*pairs)[2] = gp_scope_alloc(&scope, count, sizeof *pairs);
  uint32_t *strongest = gp_scope_alloc(&scope, g->vertex_count, sizeof *strongest);
  if (gp_status(c->ctx)) {
    gp_scope_close(&scope);
    return;
  }
  for (uint32_t v = 0; v < g->vertex_count; v++)
    strongest[v] = strongest_edge(g, v);
  uint32_t listed = 0;
  for (uint32_t part = 0; part < c->k; part++)
    for (uint64_t a = g->offsets[c->medoids[part]]; a < g->offsets[c->medoids[part] + 1]; a++)
      if (g->edge_weights[a] > strongest[g->targets[a]] / 2 && listed < UINT32_MAX) {
        weights[listed] = g->edge_weights[a];
        pairs[listed][0] = g->targets[a];
        pairs[listed++][1] = part;
      }
  const uint32_t *rising = gp_order_by(&scope, weights, listed);
  for (uint32_t i = listed; rising && i-- > 0;) {
    const uint32_t v = pairs[rising[i]][0], part = pairs[rising[i]][1];
    if (c->parts[v] == GP_NONE && fits(c, v, part))
      place(c, v, part);
  }
  gp_scope_close(&scope);
}

/* The cluster with room that the vertex is most similar to as a whole (Eq. 18), or the lightest. */
static uint32_t nearest_cluster(clustering *c, uint32_t v) {
  const gp_csr *g = &c->graph;
  for (uint64_t a = g->offsets[v]; a < g->offsets[v + 1]; a++)
    if (c->parts[g->targets[a]] != GP_NONE)
      c->connections[c->parts[g->targets[a]]] += g->edge_weights[a];
  uint32_t best = GP_NONE;
  uint64_t most = 0;
  for (uint64_t a = g->offsets[v]; a < g->offsets[v + 1]; a++) {
    const uint32_t part = c->parts[g->targets[a]];
    if (part == GP_NONE)
      continue;
    if (c->connections[part] > most && fits(c, v, part)) {
      most = c->connections[part];
      best = part;
    }
    c->connections[part] = 0;
  }
  for (uint32_t part = 0; most == 0 && part < c->k; part++)
    best = best == GP_NONE || c->loads[part] < c->loads[best] ? part : best;
  return best;
}

static void assign(clustering *c) {
  const uint32_t n = c->graph.vertex_count;
  memset(c->parts, 0xFF, n * sizeof *c->parts);
  memset(c->ties, 0, n * sizeof *c->ties);
  memset(c->loads, 0, c->k * sizeof *c->loads);
  for (uint32_t part = 0; part < c->k; part++)
    place(c, c->medoids[part], part);
  join_medoids(c);
  /* In a sparse graph most vertices touch no medoid. They follow their neighbours. */
  for (uint32_t v = 0; v < n; v++)
    if (c->parts[v] == GP_NONE)
      gp_heap_set(&c->waiting, v, (int64_t)c->ties[v]);
  while (c->waiting.count > 0) {
    const uint32_t v = gp_heap_pop(&c->waiting);
    place(c, v, nearest_cluster(c, v));
  }
}

/* Eq. 17. */
static gp_partition_state objective(const clustering *c) {
  gp_partition_state state = {0};
  for (uint32_t v = 0; v < c->graph.vertex_count; v++)
    for (uint64_t a = c->graph.offsets[v]; a < c->graph.offsets[v + 1]; a++)
      state.cut += c->parts[c->graph.targets[a]] > c->parts[v] ? c->graph.edge_weights[a] : 0;
  for (uint32_t part = 0; part < c->k; part++)
    state.excess += c->loads[part] > c->limit ? c->loads[part] - c->limit : 0;
  return state;
}

gpart_status gp_bkmc(gpart_context *ctx, const gp_csr *graph, uint32_t k, uint64_t limit,
                     uint32_t *parts) {
  const uint32_t n = graph->vertex_count;
  gp_scope scope = {.ctx = ctx};
  clustering c = {ctx,
                  *graph,
                  k < n ? k : n,
                  limit,
                  .medoids = gp_scope_alloc(&scope, k, sizeof(uint32_t)),
                  .parts = gp_scope_alloc(&scope, n, sizeof(uint32_t)),
                  .loads = gp_scope_alloc(&scope, k, sizeof(uint64_t)),
                  .connections = gp_scope_zeroed(&scope, k, sizeof(uint64_t)),
                  .ties = gp_scope_alloc(&scope, n, sizeof(uint64_t)),
                  .waiting = gp_heap_new(&scope, n)};
  if (!gp_status(ctx))
    gp_density_peaks(ctx, graph, c.k, c.medoids);
  gp_partition_state best = {.excess = UINT64_MAX};
  for (int iteration = 0; iteration < MAX_ITERATIONS && !gp_status(ctx); iteration++) {
    assign(&c);
    const gp_partition_state state = objective(&c);
    if (!gp_is_better(state, best))
      break;
    best = state;
    memcpy(parts, c.parts, n * sizeof *parts);
    gp_central_vertices(ctx, graph, c.parts, c.k, c.medoids);
  }
  return gp_scope_close(&scope);
}
