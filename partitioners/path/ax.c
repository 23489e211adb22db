/* Path-AX, the paper's approximation (Algorithm 1): it gives paths, not vertices, to parts. */
#include "host/containers/order.h"
#include "partitioners/common/methods.h"
#include "partitioners/common/pack.h"
#include "partitioners/path/store_paths.h"

/* The paper starts its greedy order from every pair of vertices, in cubic time. Here pairs are
 * tried, lightest first, until this many steps are spent. */
enum { PAIR_STEPS = 20000000 };

typedef struct {
  const gp_digraph *graph;
  gp_lists paths, through; /* the components of each path, and the paths through each component */
  uint32_t cap;
  uint32_t *parents, *sizes; /* the groups of paths, as a disjoint-set forest */
  uint32_t *seen, visit;
  uint32_t *members; /* by component: its number of vertices */
  uint32_t *rising;  /* the vertices by weight */
} grouping;

static uint32_t group_of(grouping *g, uint32_t path) {
  while (g->parents[path] != path)
    path = g->parents[path] = g->parents[g->parents[path]];
  return path;
}

/* Returns how many vertices it merged: those of the component, or none. */
static uint32_t merge(grouping *g, uint32_t component) {
  const uint32_t *begin = g->through.items + g->through.offsets[component];
  const uint32_t *end = g->through.items + g->through.offsets[component + 1];
  uint32_t size = 0;
  g->visit++;
  for (const uint32_t *path = begin; path < end && size <= g->cap; path++) {
    const uint32_t group = group_of(g, *path);
    size += g->seen[group] == g->visit ? 0 : g->sizes[group];
    g->seen[group] = g->visit;
  }
  if (size > g->cap || begin == end)
    return 0;
  const uint32_t root = group_of(g, *begin);
  for (const uint32_t *path = begin; path < end; path++)
    g->parents[group_of(g, *path)] = root;
  g->sizes[root] = size;
  return g->members[component];
}

/* Merges the vertices at two places of the order, and then all in that order. */
static uint64_t merge_greedily(grouping *g, uint32_t first, uint32_t second) {
  const uint32_t n = g->through.count;
  for (uint32_t path = 0; path < g->paths.count; path++) {
    g->parents[path] = path;
    g->sizes[path] = 1;
  }
  if (second < n) {
    merge(g, g->rising[first]);
    merge(g, g->rising[second]);
  }
  uint64_t merged = 0;
  for (uint32_t i = 0; i < n; i++)
    merged += merge(g, g->rising[i]);
  return merged;
}

static void merge_from_best_pair(grouping *g) {
  const uint32_t n = g->through.count;
  const uint64_t steps = (uint64_t)g->paths.offsets[g->paths.count] + n + 1;
  uint64_t best = 0, tries = PAIR_STEPS / 2 / steps;
  uint32_t pair[2] = {0, 1};
  for (uint32_t second = 1; second < n && tries > 0; second++)
    for (uint32_t first = 0; first < second && tries > 0; first++, tries--) {
      const uint64_t merged = merge_greedily(g, first, second);
      if (merged > best) {
        best = merged;
        pair[0] = first;
        pair[1] = second;
      }
    }
  merge_greedily(g, pair[0], pair[1]);
}

/* w(v) is the sum over its paths of 1 / length. Each component's other vertices sort last. */
static gpart_status order_by_weight(grouping *g, gp_scope *scope) {
  const uint32_t n = g->through.count;
  uint64_t *keys = gp_scope_alloc(scope, n, sizeof *keys);
  for (uint32_t c = 0; keys && c < n; c++) {
    double weight = 0;
    for (uint32_t i = g->through.offsets[c]; i < g->through.offsets[c + 1]; i++)
      weight +=
          1.0 / (g->paths.offsets[g->through.items[i] + 1] - g->paths.offsets[g->through.items[i]]);
    keys[c] = weight > 0 ? gp_key_of_double(weight) : UINT64_MAX;
    g->members[g->graph->component[c]]++;
  }
  g->rising = keys ? gp_order_by(scope, keys, n) : NULL;
  return gp_status(scope->ctx);
}

/* Largest first, by their number of paths. Afterwards `parents` holds each path's part. */
static gpart_status assign(grouping *g, gp_scope *scope, uint32_t k) {
  const uint32_t paths = g->paths.count;
  uint64_t *weights = gp_scope_alloc(scope, paths, sizeof *weights);
  uint32_t count = 0, *numbers = g->seen, *parts = g->sizes;
  for (uint32_t path = 0; weights && path < paths; path++)
    if ((g->parents[path] = group_of(g, path)) == path) {
      weights[count] = g->sizes[path];
      numbers[path] = count++;
    }
  if (weights)
    gp_pack(scope->ctx, &(gp_packing){weights, count, k, 2ULL * g->cap, paths}, parts);
  for (uint32_t path = 0; path < paths && !gp_status(scope->ctx); path++)
    g->parents[path] = parts[numbers[g->parents[path]]];
  return gp_status(scope->ctx);
}

/* Definition 4. */
static uint64_t count_merged(const grouping *g, const uint32_t *path_parts) {
  uint64_t merged = 0;
  for (uint32_t c = 0; c < g->through.count; c++) {
    uint32_t i = g->through.offsets[c];
    while (i + 1 < g->through.offsets[c + 1] &&
           path_parts[g->through.items[i]] == path_parts[g->through.items[i + 1]])
      i++;
    merged += i + 1 == g->through.offsets[c + 1] ? g->members[c] : 0;
  }
  return merged;
}

gpart_status gp_path_ax(gp_job *job) {
  const uint32_t n = job->placement->vertices.count, k = job->options->parts;
  if (job->graph->triple_count >= UINT32_MAX)
    return gp_fail(job->ctx, GPART_BAD_INPUT, "path-ax takes under 2^32 triples; use --algo path");
  gp_scope scope = {.ctx = job->ctx};
  gp_digraph graph;
  grouping g = {.graph = &graph};
  if (gp_digraph_build(job, &scope, &graph) || gp_list_paths(job, &scope, &graph, &g.paths) ||
      gp_invert_lists(&scope, &g.paths, n, &g.through))
    return gp_scope_close(&scope);
  g.cap = (g.paths.count + k - 1) / k;
  g.parents = gp_scope_alloc(&scope, g.paths.count, sizeof *g.parents);
  g.sizes = gp_scope_alloc(&scope, g.paths.count, sizeof *g.sizes);
  g.seen = gp_scope_zeroed(&scope, g.paths.count, sizeof *g.seen);
  g.members = gp_scope_zeroed(&scope, n, sizeof *g.members);
  if (gp_status(job->ctx) || order_by_weight(&g, &scope))
    return gp_scope_close(&scope);
  merge_from_best_pair(&g);
  if (!assign(&g, &scope, k) && !gp_store_paths(job, &graph, &g.paths, g.parents))
    job->placement->metrics.merged_vertices = count_merged(&g, g.parents);
  job->placement->guarantee.whole_chains = true;
  return gp_scope_close(&scope);
}
