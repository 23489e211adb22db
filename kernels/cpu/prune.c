#include "kernels/cpu/clustering.h"

/* The one live neighbour of a live vertex, or GP_NONE. */
static uint32_t only_live_neighbour(const gp_clustering *c, uint32_t v) {
  if (c->labels[v] != v)
    return GP_NONE;
  uint32_t found = GP_NONE;
  for (uint64_t a = c->graph.offsets[v]; a < c->graph.offsets[v + 1]; a++) {
    const uint32_t u = c->graph.targets[a];
    if (c->labels[u] != u || (c->regions && c->regions[u] != c->regions[v]))
      continue;
    if (found != GP_NONE)
      return GP_NONE;
    found = u;
  }
  return found;
}

static uint32_t admit_leaves(gp_clustering *c, uint64_t cap) {
  const uint32_t n = c->graph.vertex_count;
  uint32_t moved = 0;
  for (uint32_t v = 0; v < n; v++) {
    const uint32_t parent = c->parents[v];
    if (parent == GP_NONE || (c->parents[parent] == v && v < parent))
      continue;
    if (gp_queue_for(c, parent, c->clusters[v].weight, cap)) {
      c->labels[v] = parent;
      moved++;
    } else {
      c->wishes[v] = parent;
    }
  }
  for (uint32_t v = 0; v < n; v++) {
    const uint32_t parent = c->parents[v];
    if (parent == GP_NONE)
      continue;
    c->queued[parent] = 0;
    if (c->labels[v] == parent)
      c->clusters[parent].weight += c->clusters[v].weight;
  }
  return moved;
}

uint32_t gp_cpu_prune(gp_device *device, gp_clustering *c, uint64_t cap) {
  gpart_context *ctx = device->ctx;
  if (gp_status(ctx))
    return 0;
  const uint32_t n = c->graph.vertex_count;
  if (!c->parents && !(c->parents = gp_scope_alloc(&c->scope, n, sizeof *c->parents)))
    return 0;
#pragma omp parallel for num_threads(gp_threads_for(ctx, n))
  for (uint32_t v = 0; v < n; v++)
    c->parents[v] = only_live_neighbour(c, v);
  const uint32_t moved = admit_leaves(c, cap);
  /* The label of a vertex that is written here is read by no other. */
#pragma omp parallel for num_threads(gp_threads_for(ctx, n / 4))
  for (uint32_t v = 0; v < n; v++)
    if (c->labels[c->labels[v]] != c->labels[v])
      c->labels[v] = c->labels[c->labels[v]];
  return moved;
}
