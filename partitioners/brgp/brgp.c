#include "partitioners/brgp/brgp.h"

#include "host/phase.h"
#include "kernels/rules/hash.h"
#include "partitioners/brgp/bisect.h"
#include "partitioners/brgp/bkmc.h"
#include "partitioners/brgp/coarsen.h"
#include "partitioners/brgp/refine.h"

#include <inttypes.h>
#include <math.h>

typedef struct {
  double least_pruned_share;
  gp_coarsening coarsening;
  gp_bisecting bisecting; /* with no attempts, BKMC alone */
  gp_refining refining;
} plan;

static plan plan_for(const gp_partition_options *options, const gp_link_graph *graph) {
  const uint32_t k = graph->packing.k;
  const uint64_t limit = graph->packing.limit;
  const bool published = options->brgp.no_refine;
  return (plan){
      .least_pruned_share = published ? 0 : 0.1,
      .coarsening = {.propagation = {.seed = gp_derive_seed(options->seed, 0),
                                     .cap = limit / (published ? 4 : 32) + 1,
                                     .steps = 4,
                                     .score = GP_SCORE_MODULARITY,
                                     .decay = (uint8_t)ceil(options->brgp.decay * 100 - 1e-9),
                                     .least_energy =
                                         (uint8_t)lround(options->brgp.least_energy * 100)},
                     .total_weight = graph->packing.total_weight,
                     .few_enough = published ? k : k * 100,
                     .rounds = published ? 8 : 2,
                     .growth = published ? 0 : 16},
      .bisecting = {k, limit, published ? 0 : 2, gp_derive_seed(options->seed, 1)},
      .refining = {k, limit, published ? 0 : 1, {64}, 5, 0.001},
  };
}

/* Refines a partition of the coarsest graph, and keeps it in `best_parts` if it is the best yet. */
static void consider(gp_device *device, const gp_csr *graph, const plan *p, const uint32_t *host,
                     uint32_t *best_parts, gp_partition_state *best) {
  const uint64_t bytes = graph->vertex_count * sizeof *host;
  uint32_t *parts = device->ops->alloc(device, bytes);
  device->ops->upload(device, parts, host, bytes);
  const gp_partition_state state = gp_refine(device, graph, &p->refining, parts);
  if (gp_is_better(state, *best)) {
    *best = state;
    device->ops->copy(device, best_parts, parts, bytes);
  }
  device->ops->release(device, parts);
}

/* Returns a device array with the parts of the coarsest graph. */
static uint32_t *cluster(gp_device *device, const gp_csr *graph, const plan *p) {
  gpart_context *ctx = device->ctx;
  gp_scope scope = {.ctx = ctx};
  uint32_t *parts = device->ops->alloc(device, graph->vertex_count * sizeof *parts);
  uint32_t *host_parts = gp_scope_alloc(&scope, graph->vertex_count, sizeof *host_parts);
  gp_partition_state best = {.excess = UINT64_MAX};
  gp_csr host;
  if (!gp_csr_download(device, graph, &scope, &host) &&
      !gp_bkmc(ctx, &host, p->refining.k, p->refining.limit, host_parts))
    consider(device, graph, p, host_parts, parts, &best);
  if (!gp_status(ctx) && p->bisecting.attempts > 0 &&
      !gp_bisect_recursively(ctx, &host, &p->bisecting, host_parts))
    consider(device, graph, p, host_parts, parts, &best);
  /* Heavy vertices may fit together in few ways, which no method that minds the cut will find. */
  const gp_packing packing = {host.vertex_weights, host.vertex_count, p->refining.k,
                              p->refining.limit, p->coarsening.total_weight};
  if (!gp_status(ctx) && best.excess > 0 && p->bisecting.attempts > 0 &&
      gp_pack(ctx, &packing, host_parts))
    consider(device, graph, p, host_parts, parts, &best);
  gp_scope_close(&scope);
  return parts;
}

gpart_status gp_brgp_divide(gp_job *job, const gp_link_graph *graph, uint32_t *host_parts) {
  gpart_context *ctx = job->ctx;
  gp_device *device = job->device;
  const plan p = plan_for(job->options, graph);
  gp_hierarchy hierarchy = {.device = device, .graphs = {graph->csr}};

  gp_phase_begin(ctx, "prune");
  gp_prune(&hierarchy, p.coarsening.propagation.cap, p.least_pruned_share);
  gp_phase_end(ctx);

  gp_phase_begin(ctx, "coarsen");
  gp_coarsen(&hierarchy, &p.coarsening);
  gp_phase_end(ctx);
  for (uint32_t level = 0; level <= hierarchy.top; level++)
    gp_detail(ctx, "level %u: %u vertices, %" PRIu64 " edges", level,
              hierarchy.graphs[level].vertex_count, hierarchy.graphs[level].arc_count / 2);

  gp_phase_begin(ctx, "cluster");
  uint32_t *parts = cluster(device, &hierarchy.graphs[hierarchy.top], &p);
  gp_phase_end(ctx);

  gp_phase_begin(ctx, "refine");
  for (const uint32_t levels = hierarchy.top;
       hierarchy.top > 0 && !gp_progress(ctx, levels - hierarchy.top, levels);) {
    gp_uncoarsen(&hierarchy, &parts);
    const gp_partition_state state =
        gp_refine(device, &hierarchy.graphs[hierarchy.top], &p.refining, parts);
    gp_detail(ctx, "level %u: cut %" PRIu64, hierarchy.top, state.cut);
  }
  device->ops->download(device, host_parts, parts, graph->csr.vertex_count * sizeof *parts);
  gp_phase_end(ctx);

  device->ops->release(device, parts);
  gp_hierarchy_free(&hierarchy);
  return gp_status(ctx);
}

gpart_status gp_brgp(gp_job *job) {
  const gp_vertices *vertices = &job->placement->vertices;
  return gp_divide_groups(job, vertices->of_term, vertices->count, gp_brgp_divide);
}
