#include "api/place.h"

#include "api/graph.h"
#include "kernels/choice.h"
#include "kernels/open.h"

gpart_status gp_open_and_read(gpart_context *ctx, const char *const *inputs, size_t input_count,
                              const gp_settings *settings, gp_device *device, gp_graph *graph) {
  gp_opening opening;
  if (!gp_device_open_begin(ctx, settings->partition.device, device, &opening))
    gp_read_inputs(ctx, inputs, input_count, &settings->read, graph);
  return gp_device_open_end(&opening, graph->triple_count);
}

static const char *const step_names[GP_STEP_KINDS] = {"build",      "cluster", "contract", "refine",
                                                      "components", "product", "expand"};

/* NULL if memory runs out. */
static json_t *steps_json(const gp_device *device) {
  json_t *steps = json_object();
  for (int step = 0; steps && device->host_side && step < GP_STEP_KINDS; step++) {
    const uint32_t *counts = device->host_side->steps[step];
    if (counts[GP_ON_GPU] + counts[GP_TOO_SMALL] + counts[GP_TOO_LARGE] > 0 &&
        json_object_set_new(steps, step_names[step],
                            json_pack("{sI sI sI}", "gpu", (json_int_t)counts[GP_ON_GPU],
                                      "cpu_small", (json_int_t)counts[GP_TOO_SMALL], "cpu_large",
                                      (json_int_t)counts[GP_TOO_LARGE])) != 0) {
      json_decref(steps);
      steps = NULL;
    }
  }
  return steps;
}

static void describe_steps(gpart_context *ctx, const gp_device *device, gp_result *result) {
  const uint32_t large = gp_count_steps(device, GP_TOO_LARGE);
  const uint32_t all = large + gp_count_steps(device, GP_ON_GPU);
  if (large > 0 && !device->exhausted)
    gp_warn(ctx,
            "%u of %u steps did not fit in the memory of GPU %d (%s), and ran on the CPU; "
            "--dry-run says how much the job needs",
            large, all, device->ordinal, device->name);
  if (!result->findings)
    result->findings = json_object();
  if (json_object_set_new(result->findings, "device_steps", steps_json(device)) != 0)
    gp_fail(ctx, GPART_NO_RESOURCE, "out of memory while building the manifest");
}

gpart_status gp_place(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                      const gpart_options *options, const gp_partition_options *partition,
                      gp_placed *placed) {
  if (!gp_partition(ctx, device, graph, partition, &placed->result) && device->ordinal >= 0)
    describe_steps(ctx, device, &placed->result);
  const bool unused = device->exhausted || (gp_count_steps(device, GP_TOO_LARGE) > 0 &&
                                            gp_count_steps(device, GP_ON_GPU) == 0);
  snprintf(placed->device, sizeof placed->device, "%s",
           device->ordinal < 0 || unused ? "cpu" : device->name);
  placed->outcome = (gp_outcome){.graph = graph,
                                 .placement = &placed->result.placement,
                                 .algo = placed->result.placement.method,
                                 .device = placed->device,
                                 .balance = placed->result.balance,
                                 .options = gp_options_describe(ctx, options),
                                 .findings = placed->result.findings,
                                 .device_peak_bytes = device->peak_bytes,
                                 .device_reserved_bytes = device->reserved_bytes};
  gp_device_close(device);
  return gp_status(ctx);
}

void gp_placed_free(gpart_context *ctx, gp_placed *placed) {
  gp_result_free(ctx, &placed->result);
  json_decref(placed->outcome.options);
}
