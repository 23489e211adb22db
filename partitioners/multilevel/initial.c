#include "partitioners/multilevel/initial.h"

#include "partitioners/multilevel/bkmc.h"

#include <string.h>

typedef struct {
  gp_partition_state state;
  uint32_t *parts;
} candidate;

/* Refines the parts, and keeps them if they are the best yet. */
static void consider(gp_hierarchy *h, const gp_preset *preset, uint32_t *parts, candidate *best) {
  const gp_partition_state state = gp_refine_host_parts(h, &preset->refining, parts);
  if (gp_status(h->device->ctx) || !gp_is_better(state, best->state))
    return;
  best->state = state;
  memcpy(best->parts, parts, h->graphs[h->top].vertex_count * sizeof *parts);
}

gpart_status gp_divide_coarsest(gp_hierarchy *h, const gp_preset *preset) {
  gpart_context *ctx = h->device->ctx;
  const gp_bisecting *bisecting = &preset->bisecting;
  gp_scope scope = {.ctx = ctx};
  uint32_t *parts = gp_scope_alloc(&scope, h->graphs[h->top].vertex_count, sizeof *parts);
  candidate best = {{.excess = UINT64_MAX},
                    gp_scope_alloc(&scope, h->graphs[h->top].vertex_count, sizeof *parts)};
  gp_csr graph;
  if (!gp_csr_download(h->device, &h->graphs[h->top], &scope, &graph) &&
      !gp_bkmc(ctx, &graph, bisecting->k, bisecting->limit, parts))
    consider(h, preset, parts, &best);
  const bool more = bisecting->attempts > 0;
  if (more && !gp_status(ctx) && !gp_bisect_recursively(ctx, &graph, bisecting, parts))
    consider(h, preset, parts, &best);
  /* Heavy vertices may fit together in few ways, which no method that minds the cut will find. */
  const gp_packing packing = {graph.vertex_weights, graph.vertex_count, bisecting->k,
                              bisecting->limit, preset->coarsening.total_weight};
  if (more && !gp_status(ctx) && best.state.excess > 0 && gp_pack(ctx, &packing, parts))
    consider(h, preset, parts, &best);
  gp_hierarchy_set_parts(h, best.parts);
  return gp_scope_close(&scope);
}
