#include "partitioners/run/run.h"

#include "host/runtime/phase.h"
#include "kernels/open.h"
#include "partitioners/common/replicate.h"
#include "partitioners/run/table.h"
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
               gp_device_share(scope, rule.attached_objects, terms / 32 + 1, sizeof(uint32_t))},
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

static void warn_of_one_big_closure(const gp_job *job) {
  const gp_placement *placement = job->placement;
  const double largest = placement->metrics.stored_imbalance * placement->metrics.replication;
  if (gp_has_merged_vertices(&placement->guarantee) && job->graph->triple_count > 0 &&
      largest > 1.5 && largest > placement->part_count / 2.0)
    gp_warn(job->ctx,
            "a part stores %.0f%% of the graph, since so much can be reached from its vertices, as "
            "in one big cycle; --algo mpc or brgp suits such a graph better",
            100 * largest / placement->part_count);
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
  gp_job job = {ctx, device, graph, options, .placement = placement};
  gp_scope scope = {.ctx = ctx};
  gp_device_scope on_device = {.device = device};

  gp_phase_begin(ctx, "partition");
  if (!prepare(&job, &scope, &on_device))
    method->place(&job);
  gp_phase_end(ctx);
  if (!gp_status(ctx) && job.evenest > 1 + options->imbalance)
    gp_warn(ctx,
            "with its replicas the fullest part is %.3f times the mean, and no better was found; a "
            "vertex may draw in more than a part's share. Use fewer parts or hops",
            job.evenest);

  gp_phase_begin(ctx, "replicate");
  if (!gp_status(ctx) && !gp_replicate(&job) &&
      !(options->workload && placement->owners && gp_serve_workload(&job))) {
    gp_placement_measure(graph, options->balance, placement);
    GP_ASSERT(gp_is_slice(graph) || gp_placement_stored(placement).total >= graph->triple_count);
    warn_of_one_big_closure(&job);
  }
  gp_phase_end(ctx);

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
