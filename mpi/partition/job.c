/* Partitioning on several ranks, in the distributed form of "Scaling Queries over Big RDF Graphs
 * with Semantic Hash Partitioning" (Lee, Liu). Each rank holds a slice of the graph, and runs on it
 * the method and the expansion of the single process. */
#include <gpart/cluster.h>

#include "api/call.h"
#include "api/place.h"
#include "host/runtime/phase.h"
#include "kernels/open.h"
#include "mpi/collective.h"
#include "mpi/partition/output.h"
#include "mpi/partition/slice.h"
#include "partitioners/partition.h"

static gpart_status list_devices(gpart_context *ctx, const gp_device *device) {
  char line[sizeof device->name + 64];
  if (device->ordinal < 0)
    snprintf(line, sizeof line, "rank %u runs on the CPU", ctx->ranks->rank);
  else
    snprintf(line, sizeof line, "rank %u runs on GPU %d (%s)", ctx->ranks->rank, device->ordinal,
             device->name);
  gp_buffer lines = {.ctx = ctx};
  gp_buffer_add(&lines, line, strlen(line) + 1);
  if (!gp_concatenate(&lines))
    for (size_t at = 0; at < lines.length; at += strlen(lines.bytes + at) + 1)
      gp_detail(ctx, "%s", lines.bytes + at);
  gp_buffer_free(&lines);
  return gp_status(ctx);
}

gpart_status gpart_cluster_run(gpart_context *context, const char *const *inputs,
                               size_t input_count, const gpart_options *options,
                               gpart_report **manifest) {
  if (!context->ranks)
    return gpart_run(context, inputs, input_count, options, manifest);
  const gp_call call = gp_call_begin(context, options);
  const double started = gp_now();
  const gp_settings *settings = &options->settings;
  const bool first = context->ranks->rank == 0;
  gp_device device = {0};
  gp_graph slice = {0};
  gp_placed placed = {0};
  json_t *written = NULL;
  if (gp_partition_check(context, &settings->partition) == GPART_OK &&
      (!first || gp_output_check(context, &settings->write) == GPART_OK) &&
      gp_device_open(context, settings->partition.device, &device) == GPART_OK &&
      list_devices(context, &device) == GPART_OK &&
      gp_read_slice(context, inputs, input_count, settings, &slice) == GPART_OK &&
      gp_place(context, &device, &slice, options, &settings->partition, &placed) == GPART_OK) {
    placed.outcome.started = started;
    gp_output_write_on_ranks(context, &placed, &settings->write, &written);
  }
  gp_device_close(&device);
  gp_placed_free(context, &placed);
  gp_graph_free(context, &slice);
  if (manifest)
    *manifest = NULL;
  gp_call_report(call, written, first ? manifest : NULL);
  return gp_call_end(call);
}
