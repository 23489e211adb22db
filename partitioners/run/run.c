#include "partitioners/run/run.h"

#include "host/runtime/phase.h"
#include "partitioners/balance/even.h"
#include "partitioners/common/replicate.h"
#include "partitioners/common/split.h"
#include "partitioners/run/table.h"
#include "partitioners/run/warnings.h"
#include "partitioners/workload/trails.h"
#include "partitioners/workload/weights.h"

#include <string.h>

static gp_guarantee hops_asked_for(const gp_method *method, const gp_partition_options *options) {
  const uint32_t listed = options->direction_count;
  gp_guarantee guarantee = {.attach = options->attach};
  const bool bare =
      options->workload && method->hops > 0 && !options->hops; /* trails do the rest */
  guarantee.hop_count = listed > 1      ? listed
                        : options->hops ? options->hops
                        : bare          ? 1
                                        : method->hops;
  for (uint32_t i = 0; i < guarantee.hop_count; i++)
    guarantee.hops[i] = listed ? options->directions[listed > 1 ? i : 0]
                        : bare ? GP_FORWARD
                               : method->direction;
  return guarantee;
}

static gpart_status prepare(gp_job *job, gp_scope *scope) {
  const gp_graph *graph = job->graph;
  gp_placement *placement = job->placement;
  placement->parts = gp_alloc_zeroed(job->ctx, placement->part_count, sizeof *placement->parts);
  if (placement->guarantee.hop_count > 0)
    placement->owners = gp_alloc(job->ctx, graph->terms.count, sizeof(uint32_t));
  else
    placement->primary_parts = gp_alloc(job->ctx, graph->triple_count, sizeof(uint16_t));
  if (gp_vertices_find(job->ctx, graph, job->options->attach, &placement->vertices) ||
      !placement->owners)
    return gp_status(job->ctx);
  memset(placement->owners, 0xFF, graph->terms.count * sizeof *placement->owners);
  if (job->options->workload)
    job->link_weights = gp_weigh_predicates(scope, graph, job->options->workload);
  return gp_status(job->ctx);
}

/* Trails are not known yet, and may go in reverse. */
static gpart_status find_hubs(gp_job *job, gp_scope *scope) {
  const gp_placement *placement = job->placement;
  if (!job->options->split_hubs || placement->part_count == 1)
    return GPART_OK;
  if (!gp_stores_in_reverse(placement) && !job->options->workload) {
    gp_note(job->ctx, "no hop goes in reverse, so there are no hubs to split");
    return GPART_OK;
  }
  job->links_into = gp_count_links_into(scope, job->graph, placement->vertices.rule);
  return job->links_into ? gp_split_hubs(job, gp_usual_hub_links(job->graph->triple_count,
                                                                 placement->part_count))
                         : gp_status(job->ctx);
}

static gpart_status replicate(gp_job *job, const gp_method *method) {
  gp_placement *placement = job->placement;
  if (gp_replicate(job) ||
      (job->options->workload && placement->owners && gp_serve_workload(job)) ||
      (method->settle && method->settle(job)))
    return gp_status(job->ctx);
  gp_placement_measure(job->graph, job->options->balance, placement);
  GP_ASSERT(gp_is_slice(job->graph) ||
            gp_placement_stored(placement).total >= job->graph->triple_count);
  /* They change nothing then, and the folder stays in the format that every release reads. */
  if (!gp_stores_in_reverse(placement))
    gp_hubs_drop(job->ctx, &placement->vertices, &placement->hubs);
  return gp_warn_of_poor_result(job);
}

static gpart_status run(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                        const gp_partition_options *options, gp_result *result) {
  *result = (gp_result){0};
  gp_placement *placement = &result->placement;
  if (gp_partition_check(ctx, options))
    return gp_status(ctx);
  const gp_method *method = gp_find_method(options->algo);
  placement->method = method->name;
  placement->part_count = options->parts;
  placement->guarantee = hops_asked_for(method, options);
  result->balance = options->balance;
  gp_job job = {ctx, device, graph, options, .placement = placement, .evening = method->evening};
  gp_scope scope = {.ctx = ctx};

  gp_phase_begin(ctx, "partition");
  if (!prepare(&job, &scope) && !find_hubs(&job, &scope) && !method->place(&job))
    gp_even_owners(&job);
  gp_phase_end(ctx);

  gp_phase_begin(ctx, "replicate");
  if (!gp_status(ctx))
    replicate(&job, method);
  gp_phase_end(ctx);

  const gpart_status status = gp_scope_close(&scope);
  result->findings = job.findings;
  if (status)
    gp_result_free(ctx, result);
  return status;
}

/* A rank cannot start again alone, since the others have gone on. */
gpart_status gp_run_method(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                           const gp_partition_options *options, gp_result *result) {
  const bool was_exhausted = device->exhausted;
  const gpart_status status = run(ctx, device, graph, options, result);
  if (status != GPART_NO_RESOURCE || device->exhausted == was_exhausted ||
      options->device != GP_DEVICE_AUTO || ctx->ranks)
    return status;
  gp_context_reset(ctx);
  gp_note(ctx, "GPU %d (%s) ran out of memory; going on with the CPU", device->ordinal,
          device->name);
  return run(ctx, device, graph, options, result);
}

void gp_result_free(gpart_context *ctx, gp_result *result) {
  gp_placement_free(ctx, &result->placement);
  json_decref(result->findings);
  result->findings = NULL;
}
