#include "kernels/cpu/clustering.h"

gp_clustering *gp_cpu_clustering_begin(gp_device *device, const gp_csr *graph,
                                       const uint32_t *regions, uint32_t *labels) {
  gpart_context *ctx = device->ctx;
  gp_clustering *c = gp_status(ctx) ? NULL : gp_alloc(ctx, 1, sizeof *c);
  if (!c)
    return NULL;
  const uint32_t n = graph->vertex_count;
  *c =
      (gp_clustering){.scope = {.ctx = ctx}, .graph = *graph, .regions = regions, .labels = labels};
  c->clusters = gp_scope_alloc(&c->scope, n, sizeof *c->clusters);
  c->wishes = gp_scope_alloc(&c->scope, n, sizeof *c->wishes);
  c->queued = gp_scope_zeroed(&c->scope, (size_t)n + 1, sizeof *c->queued);
  if (gp_status(ctx)) {
    gp_cpu_clustering_end(device, c);
    return NULL;
  }
  uint64_t total = 0;
#pragma omp parallel for num_threads(gp_threads_for(ctx, graph->arc_count / 4 + n))                \
    reduction(+ : total)
  for (uint32_t v = 0; v < n; v++) {
    uint64_t volume = 0;
    for (uint64_t a = graph->offsets[v]; a < graph->offsets[v + 1]; a++)
      volume += graph->edge_weights[a];
    labels[v] = v;
    c->wishes[v] = GP_NONE;
    c->clusters[v] = (gp_cluster){graph->vertex_weights[v], volume};
    total += volume;
  }
  c->graph_volume = total;
  return c;
}

/* The queue that a vertex groups in, or GP_NONE. That of the vertices without arcs is the last. */
static uint32_t grouping_queue(const gp_clustering *c, uint32_t v, uint64_t share) {
  const uint64_t weight = c->graph.vertex_weights[v];
  if (c->labels[v] != v || c->clusters[v].weight != weight || weight > share)
    return GP_NONE;
  const bool alone = c->graph.offsets[v] == c->graph.offsets[v + 1];
  return alone && !c->regions ? c->graph.vertex_count : c->wishes[v];
}

void gp_cpu_group(gp_device *device, gp_clustering *c, uint64_t cap) {
  const uint64_t share = cap / 2;
  if (gp_status(device->ctx) || share == 0)
    return;
  const uint32_t n = c->graph.vertex_count;
  uint32_t *leaders = gp_alloc_zeroed(device->ctx, (size_t)n + 1, sizeof *leaders); /* plus 1 */
  for (uint32_t v = 0; leaders && v < n; v++) {
    const uint32_t queue = grouping_queue(c, v, share);
    if (queue == GP_NONE)
      continue;
    if (leaders[queue] == 0)
      leaders[queue] = v + 1;
    c->labels[v] = leaders[queue] - 1;
    c->queued[queue] += c->graph.vertex_weights[v];
    if (c->queued[queue] >= share) {
      c->queued[queue] -= share;
      leaders[queue] = 0;
    }
  }
  gp_free(device->ctx, leaders);
}

uint32_t gp_cpu_count_clusters(gp_device *device, gp_clustering *c) {
  if (gp_status(device->ctx))
    return 0;
  const uint32_t n = c->graph.vertex_count;
  uint8_t *used = gp_alloc_zeroed(device->ctx, n, 1);
  if (!used)
    return 0;
  for (uint32_t v = 0; v < n; v++)
    used[c->labels[v]] = 1;
  uint32_t count = 0;
  for (uint32_t label = 0; label < n; label++)
    count += used[label];
  gp_free(device->ctx, used);
  return count;
}

void gp_cpu_clustering_end(gp_device *device, gp_clustering *c) {
  if (c)
    gp_scope_close(&c->scope);
  gp_free(device->ctx, c);
}
