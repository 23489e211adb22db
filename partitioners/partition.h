/* From a graph to a placement, by any method. */
#ifndef GPART_PARTITIONERS_PARTITION_H
#define GPART_PARTITIONERS_PARTITION_H

#include "host/placement.h"
#include "kernels/device.h"
#include "query/workload/workload.h"

/* The name and one-line summary of the method with this index, or NULL past the last. */
const char *gp_method_name(size_t index);
const char *gp_method_summary(size_t index);

/* Refuses options that do not go together. It needs no graph, so a job calls it before reading. */
gpart_status gp_partition_check(gpart_context *ctx, const gp_partition_options *options);

/* Checks the options, and reads their workload, if any, into `workload`, which is all zero. */
gpart_status gp_partition_prepare(gpart_context *ctx, gp_partition_options *options,
                                  gp_workload *workload);

/* Runs the phases `partition` and `replicate`. `device` is open; if it is too small for the graph,
 * gp_device_require() applies. On failure the placement is left empty. */
gpart_status gp_partition(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                          const gp_partition_options *options, gp_placement *placement);

#endif
