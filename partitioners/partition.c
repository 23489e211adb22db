#include "partitioners/partition.h"

#include "partitioners/auto/auto.h"

gpart_status gp_partition_prepare(gpart_context *ctx, gp_partition_options *options,
                                  gp_workload *workload) {
  if (gp_partition_check(ctx, options) || !options->workload_path)
    return gp_status(ctx);
  options->workload = workload;
  return gp_workload_read(ctx, options->workload_path, options->attach, workload);
}

gpart_status gp_partition(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                          const gp_partition_options *options, gp_result *result) {
  *result = (gp_result){0};
  if (gp_partition_check(ctx, options))
    return gp_status(ctx);
  return gp_find_method(options->algo)->place
             ? gp_run_method(ctx, device, graph, options, result)
             : gp_choose_method(ctx, device, graph, options, result);
}
