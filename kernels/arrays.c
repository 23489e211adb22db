#include "kernels/arrays.h"

#include <string.h>

static bool has_room(gp_device_scope *scope) {
  if (scope->count == GP_ARRAYS_PER_SCOPE)
    gp_fail(scope->device->ctx, GPART_NO_RESOURCE, "too many device arrays in one scope");
  return scope->count < GP_ARRAYS_PER_SCOPE;
}

void *gp_device_alloc(gp_device_scope *scope, uint64_t count, size_t size) {
  void *array = has_room(scope) ? scope->device->ops->alloc(scope->device, count * size) : NULL;
  if (array) {
    scope->shared[scope->count] = false;
    scope->arrays[scope->count++] = array;
  }
  return array;
}

const void *gp_device_share(gp_device_scope *scope, const void *host, uint64_t count, size_t size) {
  const void *array =
      has_room(scope) ? scope->device->ops->share(scope->device, host, count * size) : NULL;
  if (array) {
    scope->shared[scope->count] = true;
    scope->arrays[scope->count++] = array;
  }
  return array;
}

gpart_status gp_device_scope_close(gp_device_scope *scope) {
  gp_device *device = scope->device;
  while (scope->count > 0) {
    const int i = --scope->count;
    (scope->shared[i] ? device->ops->unshare : device->ops->release)(device, scope->arrays[i]);
  }
  return gp_status(device->ctx);
}

void *gp_array_move(gp_device *from, gp_device *to, void *array, uint64_t bytes) {
  if (from == to || !array)
    return array;
  void *moved = to->ops->alloc(to, bytes);
  if (to->ordinal < 0)
    from->ops->download(from, moved, array, bytes);
  else
    to->ops->upload(to, moved, array, bytes);
  from->ops->release(from, array);
  return moved;
}

void gp_csr_move(gp_held_csr *graph, gp_device *to) {
  gp_device *from = graph->device;
  gp_csr *csr = &graph->csr;
  const uint64_t n = csr->vertex_count, arcs = csr->arc_count;
  csr->offsets = gp_array_move(from, to, csr->offsets, (n + 1) * sizeof(uint64_t));
  csr->targets = gp_array_move(from, to, csr->targets, arcs * sizeof(uint32_t));
  csr->edge_weights = gp_array_move(from, to, csr->edge_weights, arcs * sizeof(uint32_t));
  csr->vertex_weights = gp_array_move(from, to, csr->vertex_weights, n * sizeof(uint64_t));
  graph->device = to;
}

void gp_csr_release(gp_device *device, gp_csr *graph) {
  device->ops->release(device, graph->offsets);
  device->ops->release(device, graph->targets);
  device->ops->release(device, graph->edge_weights);
  device->ops->release(device, graph->vertex_weights);
  *graph = (gp_csr){0};
}

gp_csr gp_csr_new(gp_scope *scope, uint32_t vertex_count, uint64_t arc_count) {
  return (gp_csr){
      .vertex_count = vertex_count,
      .arc_count = arc_count,
      .offsets = gp_scope_alloc(scope, (size_t)vertex_count + 1, sizeof(uint64_t)),
      .targets = gp_scope_alloc(scope, arc_count, sizeof(uint32_t)),
      .edge_weights = gp_scope_alloc(scope, arc_count, sizeof(uint32_t)),
      .vertex_weights = gp_scope_alloc(scope, vertex_count, sizeof(uint64_t)),
  };
}

gpart_status gp_csr_download(gp_device *device, const gp_csr *graph, gp_scope *scope,
                             gp_csr *host) {
  const uint64_t n = graph->vertex_count, arcs = graph->arc_count;
  gp_scope scratch = {.ctx = scope->ctx};
  const gp_csr raw = gp_csr_new(&scratch, graph->vertex_count, arcs);
  *host = gp_csr_new(scope, graph->vertex_count, arcs);
  if (gp_status(scope->ctx))
    return gp_scope_close(&scratch);
  device->ops->download(device, raw.offsets, graph->offsets, (n + 1) * sizeof *raw.offsets);
  device->ops->download(device, raw.targets, graph->targets, arcs * sizeof *raw.targets);
  device->ops->download(device, raw.edge_weights, graph->edge_weights, arcs * sizeof(uint32_t));
  device->ops->download(device, host->vertex_weights, graph->vertex_weights, n * sizeof(uint64_t));
  if (gp_status(scope->ctx))
    return gp_scope_close(&scratch);

  /* The graph is its own transpose, and transposing sorts the rows. */
  host->offsets[0] = 0;
  memcpy(host->offsets + 1, raw.offsets, n * sizeof *raw.offsets);
  for (uint32_t v = 0; v < n; v++)
    for (uint64_t a = raw.offsets[v]; a < raw.offsets[v + 1]; a++) {
      const uint64_t at = host->offsets[raw.targets[a] + 1]++;
      host->targets[at] = v;
      host->edge_weights[at] = raw.edge_weights[a];
    }
  return gp_scope_close(&scratch);
}
