/* A part's load is what it really stores: the triples that only one group reaches are known
 * beforehand, and the shared ones are walked as each group arrives, once for each part. */
#include "partitioners/path/assign.h"

#include "host/containers/heap.h"
#include "host/containers/order.h"

/* Past this many bits for remembering who stores which shared vertex, those are left uncounted. */
#define MOST_BITS ((uint64_t)1 << 32)

/* Among parts that store as much, the one with fewer starts is the lighter. */
enum { TIE_BITS = 24 };

typedef struct {
  const gp_job *job;
  gp_arcs out;
  uint32_t *group_of; /* for each vertex; for a shared one, its number among those that count */
  bool *shared;
  uint64_t shared_count;
  uint64_t *own_triples;  /* by group */
  uint32_t *first, *next; /* by group and by vertex: its vertices with a shared child */
  uint32_t *stored, *stack;
} assignment;

static uint64_t triples_of(const assignment *a, uint32_t v) {
  const uint32_t term = a->job->placement->vertices.terms[v];
  return a->job->graph->offsets[term + 1] - a->job->graph->offsets[term];
}

static void survey(assignment *a) {
  const uint32_t n = a->out.vertex_count;
  for (uint32_t v = 0; v < n; v++) {
    if (a->shared[v])
      a->group_of[v] = (uint32_t)a->shared_count;
    else
      a->own_triples[a->group_of[v]] += triples_of(a, v);
    a->shared_count += a->shared[v] = a->shared[v] && triples_of(a, v) > 0;
  }
  for (uint32_t v = 0; v < n; v++)
    for (uint64_t arc = a->out.offsets[v]; !a->shared[v] && arc < a->out.offsets[v + 1]; arc++)
      if (a->shared[a->out.targets[arc]]) {
        a->next[v] = a->first[a->group_of[v]];
        a->first[a->group_of[v]] = v + 1;
        break;
      }
}

/* Stores what the vertex reaches among the shared vertices, and returns the triples that were
 * new. */
static uint64_t pull_in(assignment *a, uint32_t vertex, uint32_t part) {
  uint64_t triples = 0;
  uint32_t depth = 0;
  for (a->stack[depth++] = vertex; depth > 0;) {
    const uint32_t v = a->stack[--depth];
    for (uint64_t arc = a->out.offsets[v]; arc < a->out.offsets[v + 1]; arc++) {
      const uint32_t u = a->out.targets[arc];
      const uint64_t bit = part * a->shared_count + a->group_of[u];
      if (a->shared[u] && !gp_bit(a->stored, bit)) {
        a->stored[bit / 32] |= 1U << bit % 32;
        triples += triples_of(a, u);
        a->stack[depth++] = u;
      }
    }
  }
  return triples;
}

static void deal(assignment *a, gp_scope *scope, const gp_merger *merger, uint32_t *parts) {
  const uint32_t k = a->job->options->parts, starts = merger->graph->start_count;
  uint32_t *roots = gp_scope_alloc(scope, starts, sizeof *roots), count = 0;
  uint64_t *sizes = gp_scope_alloc(scope, starts, sizeof *sizes);
  gp_heap lightest = gp_heap_new(scope, k);
  if (a->shared_count * k <= MOST_BITS)
    a->stored = gp_scope_zeroed(scope, a->shared_count * k / 32 + 1, sizeof *a->stored);
  for (uint32_t i = 0; roots && sizes && i < starts; i++)
    if (merger->groups[i].parent == i) {
      sizes[count] = merger->groups[i].triples;
      roots[count++] = i;
    }
  const uint32_t *rising = gp_order_by(scope, sizes, count);
  if (gp_status(scope->ctx))
    return;
  for (uint32_t part = 0; part < k; part++)
    gp_heap_set(&lightest, part, 0);
  while (count > 0) {
    const uint32_t group = roots[rising[--count]], part = lightest.entries[1].id;
    uint64_t added = a->own_triples[group];
    for (uint32_t v = a->first[group]; v != 0 && a->stored; v = a->next[v - 1])
      added += pull_in(a, v - 1, part);
    added = (added << TIE_BITS) + merger->groups[group].size;
    gp_heap_set(&lightest, part, lightest.entries[1].key - (int64_t)added);
    parts[group] = part;
  }
  for (uint32_t i = 0; i < starts; i++)
    parts[i] = parts[gp_group_of(merger, i)];
}

gpart_status gp_assign_groups(const gp_job *job, const gp_merger *merger, uint32_t *start_parts) {
  const gp_digraph *graph = merger->graph;
  const uint32_t n = graph->out.vertex_count, starts = graph->start_count;
  gp_scope scope = {.ctx = job->ctx};
  assignment a = {job,
                  graph->out,
                  .group_of = gp_scope_alloc(&scope, n, sizeof(uint32_t)),
                  .shared = gp_scope_zeroed(&scope, n, sizeof(bool)),
                  .own_triples = gp_scope_zeroed(&scope, starts, sizeof(uint64_t)),
                  .first = gp_scope_zeroed(&scope, starts, sizeof(uint32_t)),
                  .next = gp_scope_alloc(&scope, n, sizeof(uint32_t)),
                  .stack = gp_scope_alloc(&scope, n, sizeof(uint32_t))};
  for (uint32_t i = 0; i < starts; i++)
    start_parts[i] = gp_group_of(merger, i);
  if (!gp_status(job->ctx) &&
      !gp_spread_labels(job->ctx, graph, start_parts, a.group_of, a.shared)) {
    survey(&a);
    deal(&a, &scope, merger, start_parts);
  }
  return gp_scope_close(&scope);
}
