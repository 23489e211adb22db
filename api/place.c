#include "api/place.h"

#include "kernels/open.h"

gpart_status gp_place(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                      const gpart_options *options, const gp_partition_options *partition,
                      gp_placed *placed) {
  gp_partition(ctx, device, graph, partition, &placed->result);
  snprintf(placed->device, sizeof placed->device, "%s", device->ordinal < 0 ? "cpu" : device->name);
  placed->outcome = (gp_outcome){.graph = graph,
                                 .placement = &placed->result.placement,
                                 .algo = placed->result.placement.method,
                                 .device = placed->device,
                                 .balance = placed->result.balance,
                                 .options = gp_options_describe(ctx, options),
                                 .findings = placed->result.findings,
                                 .device_peak_bytes = device->peak_bytes};
  gp_device_close(device);
  return gp_status(ctx);
}

void gp_placed_free(gpart_context *ctx, gp_placed *placed) {
  gp_result_free(ctx, &placed->result);
  json_decref(placed->outcome.options);
}
