#include "partitioners/multilevel/initial.h"

#include "partitioners/multilevel/bkmc.h"

/* Refines a candidate, and makes it the hierarchy's if it is the best yet. */
static void consider(gp_hierarchy *h, const gp_preset *preset, const uint32_t *host,
                     gp_partition_state *best) {
  gp_device *device = h->device;
  const uint64_t bytes = h->graphs[h->top].vertex_count * sizeof *host;
  uint32_t *parts = device->ops->alloc(device, bytes);
  device->ops->upload(device, parts, host, bytes);
  const gp_partition_state state = gp_refine(device, &h->graphs[h->top], &preset->refining, parts);
  const bool better = gp_is_better(state, *best);
  device->ops->release(device, better ? h->parts : parts);
  h->parts = better ? parts : h->parts;
  *best = better ? state : *best;
}

gpart_status gp_divide_coarsest(gp_hierarchy *h, const gp_preset *preset) {
  gpart_context *ctx = h->device->ctx;
  const gp_bisecting *bisecting = &preset->bisecting;
  gp_scope scope = {.ctx = ctx};
  uint32_t *parts = gp_scope_alloc(&scope, h->graphs[h->top].vertex_count, sizeof *parts);
  gp_partition_state best = {.excess = UINT64_MAX};
  gp_csr graph;
  if (!gp_csr_download(h->device, &h->graphs[h->top], &scope, &graph) &&
      !gp_bkmc(ctx, &graph, bisecting->k, bisecting->limit, parts))
    consider(h, preset, parts, &best);
  if (gp_status(ctx) || bisecting->attempts == 0)
    return gp_scope_close(&scope);
  if (!gp_bisect_recursively(ctx, &graph, bisecting, parts))
    consider(h, preset, parts, &best);
  /* Heavy vertices may fit together in few ways, which no method that minds the cut will find. */
  const gp_packing packing = {graph.vertex_weights, graph.vertex_count, bisecting->k,
                              bisecting->limit, preset->coarsening.total_weight};
  if (!gp_status(ctx) && best.excess > 0 && gp_pack(ctx, &packing, parts))
    consider(h, preset, parts, &best);
  return gp_scope_close(&scope);
}
