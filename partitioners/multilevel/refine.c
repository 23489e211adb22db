#include "partitioners/multilevel/refine.h"

#include "kernels/footprint.h"

enum { MAX_REBALANCING_ROUNDS = 30 };

typedef struct {
  gp_device *device;
  gp_refinement *refinement;
  uint64_t bytes;
  uint32_t *parts, *best_parts;
  gp_partition_state state, best;
} search;

static void rebalance(search *s) {
  for (int round = 0; round < MAX_REBALANCING_ROUNDS && s->state.excess > 0; round++) {
    s->device->ops->rebalance(s->device, s->refinement, &s->state);
    if (s->state.moved == 0)
      break;
  }
}

static void keep_if_better(search *s) {
  if (gp_is_better(s->state, s->best)) {
    s->best = s->state;
    s->device->ops->copy(s->device, s->best_parts, s->parts, s->bytes);
  }
}

static void descend(search *s, const gp_refining *refining, uint32_t tolerance) {
  for (uint32_t idle = 0; idle < refining->patience && s->best.cut > 0;) {
    const gp_partition_state before = s->best;
    const bool none_locked = s->state.moved == 0;
    s->device->ops->refine(s->device, s->refinement, tolerance, &s->state);
    if (gp_status(s->device->ctx) || (none_locked && s->state.moved == 0))
      return;
    rebalance(s);
    keep_if_better(s);
    const bool progress = s->best.excess < before.excess ||
                          (double)s->best.cut < (1 - refining->least_gain) * (double)before.cut;
    idle = progress ? 0 : idle + 1;
  }
}

gp_partition_state gp_refine(gp_hierarchy *h, const gp_refining *refining) {
  GP_ASSERT(refining->tolerance_count <= GP_MAX_TOLERANCES && refining->k <= GP_MAX_PARTS);
  const gp_csr *graph = &h->graphs[h->top];
  const uint64_t bytes = graph->vertex_count * sizeof *h->parts;
  gp_device *device = gp_hierarchy_place(
      h, GP_STEP_REFINE,
      bytes + gp_refinement_bytes(graph->vertex_count, graph->arc_count, refining->k));
  search s = {device, .bytes = bytes, .best_parts = h->parts};
  s.parts = device->ops->alloc(device, s.bytes);
  device->ops->copy(device, s.parts, h->parts, s.bytes);
  s.refinement =
      device->ops->refinement_begin(device, graph, refining->k, refining->limit, s.parts, &s.state);
  s.best = s.state;
  rebalance(&s);
  keep_if_better(&s);
  for (uint32_t i = 0; i < refining->tolerance_count; i++) {
    if (i > 0)
      device->ops->restore(device, s.refinement, s.best_parts, &s.state);
    descend(&s, refining, refining->tolerances[i]);
  }
  device->ops->refinement_end(device, s.refinement);
  device->ops->release(device, s.parts);
  return s.best;
}

gp_partition_state gp_refine_host_parts(gp_hierarchy *h, const gp_refining *refining,
                                        uint32_t *parts) {
  gp_hierarchy_set_parts(h, parts);
  const gp_partition_state state = gp_refine(h, refining);
  h->device->ops->download(h->device, parts, h->parts,
                           h->graphs[h->top].vertex_count * sizeof *parts);
  h->device->ops->release(h->device, h->parts);
  h->parts = NULL;
  return state;
}
