#include "partitioners/multilevel/two_way.h"

#include "host/containers/heap.h"
#include "kernels/rules/hash.h"
#include "partitioners/multilevel/refine.h"

#include <string.h>

enum { MAX_PASSES = 5 };

typedef struct {
  gp_csr graph;
  gp_sides wanted;
  uint32_t *sides;
  uint64_t weights[2], cut;
  int64_t *gains;
  gp_heap queues[2];
  uint32_t *moves;
} bisection;

static bisection bisection_new(gp_scope *scope, const gp_csr *graph, const gp_sides *wanted,
                               uint32_t *sides) {
  const uint32_t n = graph->vertex_count;
  return (bisection){*graph,
                     *wanted,
                     sides,
                     .gains = gp_scope_alloc(scope, n, sizeof(int64_t)),
                     .queues = {gp_heap_new(scope, n), gp_heap_new(scope, n)},
                     .moves = gp_scope_alloc(scope, n, sizeof(uint32_t))};
}

static void assess(bisection *b) {
  const gp_csr *g = &b->graph;
  b->weights[0] = b->weights[1] = b->cut = 0;
  for (uint32_t v = 0; v < g->vertex_count; v++) {
    uint64_t all = 0, across = 0;
    for (uint64_t a = g->offsets[v]; a < g->offsets[v + 1]; a++) {
      all += g->edge_weights[a];
      across += (uint64_t)g->edge_weights[a] * (b->sides[g->targets[a]] ^ b->sides[v]);
    }
    b->gains[v] = (int64_t)(2 * across - all);
    b->weights[b->sides[v]] += g->vertex_weights[v];
    b->cut += across * b->sides[v];
  }
}

static gp_partition_state state_of(const bisection *b) {
  gp_partition_state state = {.cut = b->cut};
  for (int side = 0; side < 2; side++)
    if (b->weights[side] > b->wanted.limits[side])
      state.excess += b->weights[side] - b->wanted.limits[side];
  return state;
}

/* Moves a vertex across. The keys of its neighbours that are queued follow. */
static void flip(bisection *b, uint32_t v) {
  const gp_csr *g = &b->graph;
  const uint32_t from = b->sides[v];
  b->sides[v] ^= 1;
  b->weights[from] -= g->vertex_weights[v];
  b->weights[from ^ 1] += g->vertex_weights[v];
  b->cut -= (uint64_t)b->gains[v];
  b->gains[v] = -b->gains[v];
  for (uint64_t a = g->offsets[v], end = g->offsets[v + 1]; a < end; a++) {
    const uint32_t u = g->targets[a];
    b->gains[u] += (2 - 4 * (int64_t)(b->sides[u] ^ from)) * g->edge_weights[a];
    gp_heap *queue = &b->queues[b->sides[u]];
    if (queue->positions[u])
      gp_heap_set(queue, u, b->gains[u]);
  }
}

/* The side to move a vertex from: an overweight one, else the one with the better move. */
static uint32_t giving_side(const bisection *b) {
  for (uint32_t side = 0; side < 2; side++)
    if (b->weights[side] > b->wanted.limits[side] || b->queues[side ^ 1].count == 0)
      return side;
  if (b->queues[0].entries[1].key != b->queues[1].entries[1].key)
    return b->queues[1].entries[1].key > b->queues[0].entries[1].key;
  return b->weights[1] + b->wanted.shares[0] > b->weights[0] + b->wanted.shares[1];
}

/* Moves each vertex at most once, then goes back to the best state. True if that is a new one. */
static bool improve_once(bisection *b) {
  const uint32_t n = b->graph.vertex_count;
  const uint32_t patience = n / 20 + 10; /* moves without a new best */
  for (uint32_t v = 0; v < n; v++)
    gp_heap_set(&b->queues[b->sides[v]], v, b->gains[v]);
  gp_partition_state best = state_of(b);
  uint32_t count = 0, kept = 0;
  while (count - kept < patience && b->queues[giving_side(b)].count > 0) {
    b->moves[count] = gp_heap_pop(&b->queues[giving_side(b)]);
    flip(b, b->moves[count++]);
    if (gp_is_better(state_of(b), best)) {
      best = state_of(b);
      kept = count;
    }
  }
  gp_heap_clear(&b->queues[0]);
  gp_heap_clear(&b->queues[1]);
  while (count > kept)
    flip(b, b->moves[--count]);
  return kept > 0;
}

static gp_partition_state improve(bisection *b) {
  for (int pass = 0; pass < MAX_PASSES && improve_once(b); pass++) {
  }
  return state_of(b);
}

/* Grows one side from a vertex. `by_gain` takes the vertex that adds least to the cut, which
 * gathers the fringe of a graph; otherwise it takes the one most tied to the side, its core. */
static void grow(bisection *b, uint32_t start, uint32_t side, bool by_gain) {
  const gp_csr *g = &b->graph;
  gp_heap *queue = &b->queues[0];
  for (uint32_t v = 0; v < g->vertex_count; v++) {
    b->sides[v] = side ^ 1;
    b->gains[v] = 0;
    for (uint64_t a = g->offsets[v]; by_gain && a < g->offsets[v + 1]; a++)
      b->gains[v] -= g->edge_weights[a];
    gp_heap_set(queue, v, v == start ? INT64_MAX : INT64_MIN);
  }
  for (uint64_t weight = 0; weight < b->wanted.shares[side] && queue->count > 0;) {
    const uint32_t v = gp_heap_pop(queue);
    if (weight + g->vertex_weights[v] > b->wanted.limits[side])
      continue;
    weight += g->vertex_weights[v];
    b->sides[v] = side;
    for (uint64_t a = g->offsets[v]; a < g->offsets[v + 1]; a++) {
      const uint32_t u = g->targets[a];
      b->gains[u] += 2 * (int64_t)g->edge_weights[a];
      if (queue->positions[u])
        gp_heap_set(queue, u, b->gains[u]);
    }
  }
  gp_heap_clear(queue);
  assess(b);
}

gp_partition_state gp_two_way_start(gpart_context *ctx, const gp_csr *graph, const gp_sides *wanted,
                                    uint32_t tries, uint64_t seed, uint32_t *sides) {
  const uint32_t n = graph->vertex_count;
  gp_scope scope = {.ctx = ctx};
  bisection b = bisection_new(&scope, graph, wanted, gp_scope_alloc(&scope, n, sizeof *sides));
  gp_partition_state best = {.excess = UINT64_MAX};
  for (uint32_t i = 0; i < tries && !gp_status(ctx); i++) {
    grow(&b, gp_hash_below(gp_hash_id(seed, i), n), i / 2 % 2, i % 2 == 0);
    const gp_partition_state state = improve(&b);
    if (gp_is_better(state, best)) {
      best = state;
      memcpy(sides, b.sides, n * sizeof *sides);
    }
  }
  gp_scope_close(&scope);
  return best;
}

gp_partition_state gp_two_way_improve(gpart_context *ctx, const gp_csr *graph,
                                      const gp_sides *wanted, uint32_t *sides) {
  gp_scope scope = {.ctx = ctx};
  bisection b = bisection_new(&scope, graph, wanted, sides);
  gp_partition_state state = {0};
  if (!gp_status(ctx)) {
    assess(&b);
    state = improve(&b);
  }
  gp_scope_close(&scope);
  return state;
}
