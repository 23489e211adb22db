/* Partitioning and writing the result, as one job or step by step. */
#include "partitioners/partition.h"

#include "api/graph.h"
#include "api/place.h"
#include "host/runtime/memory.h"
#include "host/runtime/phase.h"
#include "kernels/open.h"

#include <math.h>
#include <string.h>

struct gpart_placement {
  gpart_context *ctx;
  gp_placed placed;
  gp_timers timers;
};

gpart_status gpart_run(gpart_context *context, const char *const *inputs, size_t input_count,
                       const gpart_options *options, gpart_report **manifest) {
  const gp_call call = gp_call_begin(context, options);
  const double started = gp_now();
  const gp_settings *settings = &options->settings;
  gp_device device = {0};
  gp_graph graph = {0};
  gp_placed result = {0};
  json_t *written = NULL;
  gp_partition_options partition = settings->partition;
  gp_workload workload = {0};
  if (gp_partition_prepare(context, &partition, &workload) == GPART_OK &&
      gp_output_check(context, &settings->write) == GPART_OK &&
      gp_open_and_read(context, inputs, input_count, settings, &device, &graph) == GPART_OK &&
      gp_place(context, &device, &graph, options, &partition, &result) == GPART_OK) {
    result.outcome.started = started;
    gp_output_write(context, &result.outcome, &settings->write, &written);
  }
  gp_device_close(&device);
  gp_placed_free(context, &result);
  gp_graph_free(context, &graph);
  gp_workload_free(&workload);
  gp_call_report(call, written, manifest);
  return gp_call_end(call);
}

gpart_status gpart_partition(gpart_context *context, const gpart_graph *graph,
                             const gpart_options *options, gpart_placement **placement) {
  const gp_call call = gp_call_begin(context, options);
  gp_timers_restore(context, &graph->timers);
  gp_device device = {0};
  *placement = NULL;
  gp_partition_options partition = options->settings.partition;
  gp_workload workload = {0};
  if (gp_partition_prepare(context, &partition, &workload) == GPART_OK) {
    gp_opening opening;
    gp_device_open_begin(context, partition.device, &device, &opening);
    if (gp_device_open_end(&opening, graph->graph.triple_count) == GPART_OK)
      *placement = gp_alloc_zeroed(context, 1, sizeof **placement);
  }
  if (*placement) {
    (*placement)->ctx = context;
    gp_place(context, &device, &graph->graph, options, &partition, &(*placement)->placed);
    gp_timers_save(context, &(*placement)->timers);
  }
  gp_device_close(&device);
  gp_workload_free(&workload);
  if (gp_call_failed(call)) {
    gpart_placement_free(*placement);
    *placement = NULL;
  }
  return gp_call_end(call);
}

void gpart_placement_free(gpart_placement *placement) {
  if (!placement)
    return;
  gp_placed_free(placement->ctx, &placement->placed);
  gp_free(placement->ctx, placement);
}

uint32_t gpart_placement_owner(const gpart_placement *placement, uint32_t term) {
  const uint32_t *owners = placement->placed.result.placement.owners;
  return owners && term < placement->placed.outcome.graph->terms.count ? owners[term]
                                                                       : GPART_NO_OWNER;
}

double gpart_placement_metric(const gpart_placement *placement, const char *name) {
  const gp_metrics *metrics = &placement->placed.result.placement.metrics;
  const bool owners = placement->placed.result.placement.owners != NULL;
  if (owners && strcmp(name, "edge_cut") == 0)
    return (double)metrics->edge_cut;
  if (owners && strcmp(name, "crossing_properties") == 0)
    return metrics->crossing_properties;
  if (gp_has_merged_vertices(&placement->placed.result.placement.guarantee) &&
      strcmp(name, "merged_vertices") == 0)
    return (double)metrics->merged_vertices;
  if (strcmp(name, "replication") == 0)
    return metrics->replication;
  if (strcmp(name, "imbalance") == 0)
    return metrics->imbalance;
  if (strcmp(name, "stored_imbalance") == 0)
    return metrics->stored_imbalance;
  return NAN;
}

gpart_status gpart_placement_write(gpart_context *context, const gpart_placement *placement,
                                   const gpart_options *options, gpart_report **manifest) {
  const gp_call call = gp_call_begin(context, options);
  gp_outcome outcome = placement->placed.outcome;
  outcome.started = gp_now() - gp_timers_restore(context, &placement->timers);
  json_t *written = NULL;
  if (gp_output_check(context, &options->settings.write) == GPART_OK)
    gp_output_write(context, &outcome, &options->settings.write, &written);
  gp_call_report(call, written, manifest);
  return gp_call_end(call);
}
