#include "partitioners/multilevel/multilevel.h"

#include "host/runtime/phase.h"
#include "partitioners/multilevel/initial.h"

#include <inttypes.h>

static gp_partition_state refine_downward(gp_hierarchy *h, const gp_preset *preset) {
  gpart_context *ctx = h->device->ctx;
  const uint32_t levels = h->top;
  gp_partition_state state = {0};
  do {
    if (h->top > 0)
      gp_uncoarsen(h);
    const gp_csr *graph = &h->graphs[h->top];
    state = gp_refine(h, &preset->refining);
    gp_detail(ctx, "level %u: %u vertices, %" PRIu64 " edges, cut %" PRIu64, h->top,
              graph->vertex_count, graph->arc_count / 2, state.cut);
  } while (!gp_progress(ctx, levels - h->top, levels) && h->top > 0);
  return state;
}

/* A hierarchy that has parts already keeps them, and only looks for better ones nearby. */
static gp_partition_state run_once(gp_hierarchy *h, const gp_preset *preset) {
  gpart_context *ctx = h->device->ctx;

  gp_phase_begin(ctx, "prune");
  gp_prune(h, preset->coarsening.propagation.cap, preset->least_pruned_share);
  gp_phase_end(ctx);

  gp_phase_begin(ctx, "coarsen");
  gp_coarsen(h, &preset->coarsening);
  gp_phase_end(ctx);

  gp_phase_begin(ctx, "cluster");
  if (h->parts)
    gp_refine(h, &preset->refining);
  else
    gp_divide_coarsest(h, preset);
  gp_phase_end(ctx);

  gp_phase_begin(ctx, "refine");
  const gp_partition_state state = refine_downward(h, preset);
  gp_phase_end(ctx);
  return state;
}

gpart_status gp_multilevel_divide(gp_job *job, gp_link_graph *graph, uint32_t *parts) {
  const uint64_t bytes = graph->packing.count * sizeof *parts;
  gp_preset preset = gp_preset_for(job->options, &graph->packing, 0);
  gp_partition_state best = {.excess = UINT64_MAX};
  for (uint32_t run = 0; run < preset.starts + preset.cycles && !gp_status(job->ctx); run++) {
    preset = gp_preset_for(job->options, &graph->packing, run);
    gp_hierarchy hierarchy = gp_hierarchy_of(job->device, &graph->held);
    if (run >= preset.starts)
      gp_hierarchy_set_parts(&hierarchy, parts);
    const gp_partition_state state = run_once(&hierarchy, &preset);
    if (gp_is_better(state, best)) {
      best = state;
      hierarchy.device->ops->download(hierarchy.device, parts, hierarchy.parts, bytes);
    }
    gp_hierarchy_free(&hierarchy);
  }
  return gp_status(job->ctx);
}
