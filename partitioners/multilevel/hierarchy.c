#include "partitioners/multilevel/hierarchy.h"

#include "kernels/footprint.h"

gp_hierarchy gp_hierarchy_of(gp_device *chosen, gp_held_csr *graph) {
  return (gp_hierarchy){chosen, graph->device, graph, .homes = {graph->device},
                        .graphs = {graph->csr}};
}

static uint64_t label_bytes(const gp_hierarchy *h, uint32_t level) {
  return h->graphs[level].vertex_count * sizeof(uint32_t);
}

static uint64_t level_bytes(const gp_hierarchy *h, uint32_t level) {
  return gp_csr_bytes(h->graphs[level].vertex_count, h->graphs[level].arc_count) +
         label_bytes(h, level) * ((h->coarse_of[level] != NULL) + (level == h->top && h->parts));
}

static void move_level(gp_hierarchy *h, uint32_t level, gp_device *to) {
  gp_held_csr graph = {h->homes[level], h->graphs[level]};
  h->coarse_of[level] = gp_array_move(graph.device, to, h->coarse_of[level], label_bytes(h, level));
  if (level == h->top) {
    h->parts = gp_array_move(graph.device, to, h->parts, label_bytes(h, level));
    h->device = to;
  }
  gp_csr_move(&graph, to);
  h->homes[level] = to;
  h->graphs[level] = graph.csr;
  if (level == 0)
    *h->finest = graph;
}

/* The finest levels leave first, since they will be needed last. */
static void make_room(gp_hierarchy *h, uint64_t bytes) {
  uint64_t room = gp_device_room(h->chosen), idle = 0;
  for (uint32_t level = 0; level < h->top; level++)
    idle += h->homes[level] == h->chosen ? level_bytes(h, level) : 0;
  if (bytes < room || bytes - room >= idle)
    return;
  for (uint32_t level = 0; level < h->top && bytes >= room; level++) {
    move_level(h, level, gp_device_cpu(h->chosen));
    room = gp_device_room(h->chosen);
  }
}

gp_device *gp_hierarchy_place(gp_hierarchy *h, gp_step step, uint64_t bytes) {
  const bool small = gp_is_small_level(h->chosen, &h->graphs[h->top]);
  bytes += h->device == h->chosen ? 0 : level_bytes(h, h->top);
  if (!small)
    make_room(h, bytes);
  move_level(h, h->top, gp_device_for(h->chosen, step, small, bytes));
  return h->device;
}

void gp_hierarchy_set_parts(gp_hierarchy *h, const uint32_t *host) {
  const uint64_t bytes = label_bytes(h, h->top);
  if (!h->parts && bytes >= gp_device_room(h->device))
    move_level(h, h->top, gp_device_cpu(h->chosen));
  if (!h->parts)
    h->parts = h->device->ops->alloc(h->device, bytes);
  h->device->ops->upload(h->device, h->parts, host, bytes);
}

void gp_hierarchy_add(gp_hierarchy *h, uint32_t *labels, uint32_t clusters) {
  GP_ASSERT(h->top + 1 < GP_MAX_LEVELS);
  const uint32_t level = h->top;
  const gp_csr *fine = &h->graphs[level];
  h->coarse_of[level] = labels;
  gp_device *device = gp_hierarchy_place(
      h, GP_STEP_CONTRACT, gp_contract_bytes(fine->vertex_count, fine->arc_count, clusters));
  h->homes[++h->top] = device;
  device->ops->contract(device, fine, h->coarse_of[level], &h->graphs[h->top]);
  if (!h->parts)
    return;
  uint32_t *coarser = device->ops->alloc(device, label_bytes(h, h->top));
  device->ops->scatter(device, coarser, h->parts, h->coarse_of[level], fine->vertex_count);
  device->ops->release(device, h->parts);
  h->parts = coarser;
}

static void drop_graph(gp_hierarchy *h) {
  gp_csr_release(h->device, &h->graphs[h->top--]);
  h->device = h->homes[h->top];
}

static void drop_labels(gp_hierarchy *h) {
  h->device->ops->release(h->device, h->coarse_of[h->top]);
  h->coarse_of[h->top] = NULL;
}

void gp_uncoarsen(gp_hierarchy *h) {
  GP_ASSERT(h->top > 0);
  gp_device *from = h->device;
  const uint64_t coarse_bytes = label_bytes(h, h->top);
  uint32_t *coarser = h->parts;
  h->parts = NULL;
  drop_graph(h);
  if (coarse_bytes + label_bytes(h, h->top) >= gp_device_room(h->device))
    move_level(h, h->top, gp_device_cpu(h->chosen));
  gp_device *device = h->device;
  coarser = gp_array_move(from, device, coarser, coarse_bytes);
  h->parts = device->ops->alloc(device, label_bytes(h, h->top));
  device->ops->gather(device, h->parts, coarser, h->coarse_of[h->top],
                      h->graphs[h->top].vertex_count);
  device->ops->release(device, coarser);
  drop_labels(h);
}

void gp_hierarchy_free(gp_hierarchy *h) {
  h->device->ops->release(h->device, h->parts);
  h->parts = NULL;
  while (h->top > 0) {
    drop_graph(h);
    drop_labels(h);
  }
}
