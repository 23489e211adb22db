#include "partitioners/run/run.h"

#include "host/runtime/phase.h"
#include "kernels/open.h"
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

static gp_device_triples share_triples(gp_device_scope *scope, const gp_graph *graph,
                                       gp_link_rule rule) {
  const uint64_t terms = graph->terms.count, triples = graph->triple_count;
  return (gp_device_triples){
      .term_count = graph->terms.count,
      .predicate_count = graph->predicate_count,
      .triple_count = triples,
      .offsets = gp_device_share(scope, graph->offsets, terms + 1, sizeof(uint64_t)),
      .predicates = gp_device_share(scope, graph->predicates, triples, sizeof(uint32_t)),
      .objects = gp_device_share(scope, graph->objects, triples, sizeof(uint32_t)),
      .rule = {rule.attached_predicate,
               gp_device_share(scope, rule.attached_objects, terms / 32 + 1, sizeof(uint32_t)),
               NULL},
  };
}

static gpart_status prepare(gp_job *job, gp_scope *scope, gp_device_scope *on_device) {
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
  const uint64_t bytes =
      gp_device_estimate(graph->terms.count, graph->triple_count, placement->vertices.count,
                         placement->vertices.link_count, placement->part_count);
  if (!gp_device_require(job->ctx, job->options->device, bytes, job->device))
    job->triples = share_triples(on_device, graph, placement->vertices.rule);
  if (!gp_status(job->ctx) && job->options->workload) {
    job->link_weights = gp_weigh_predicates(scope, graph, job->options->workload);
    job->triples.link_weights =
        gp_device_share(on_device, job->link_weights, graph->predicate_count, sizeof(uint32_t));
  }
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
  if (!gp_stores_in_reverse(placement)) {
    gp_unshare_hubs(job);
    gp_hubs_drop(job->ctx, &placement->vertices, &placement->hubs);
  }
  return gp_warn_of_poor_result(job);
}

gpart_status gp_run_method(gpart_context *ctx, gp_device *device, const gp_graph *graph,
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
  gp_device_scope on_device = {.device = device};

  gp_phase_begin(ctx, "partition");
  if (!prepare(&job, &scope, &on_device) && !find_hubs(&job, &scope) && !method->place(&job))
    gp_even_owners(&job);
  gp_phase_end(ctx);

  gp_phase_begin(ctx, "replicate");
  if (!gp_status(ctx))
    replicate(&job, method);
  gp_phase_end(ctx);

  gp_unshare_hubs(&job);
  gp_device_scope_close(&on_device);
  const gpart_status status = gp_scope_close(&scope);
  result->findings = job.findings;
  if (status)
    gp_result_free(ctx, result);
  return status;
}

void gp_result_free(gpart_context *ctx, gp_result *result) {
  gp_placement_free(ctx, &result->placement);
  json_decref(result->findings);
  result->findings = NULL;
}
