/* From a graph to a placement, by any method. */
#ifndef GPART_PARTITIONERS_PARTITION_H
#define GPART_PARTITIONERS_PARTITION_H

#include "partitioners/run/run.h"
#include "partitioners/run/table.h"
#include "query/workload/workload.h"

/* Checks the options, and reads their workload, if any, into `workload`, which is all zero. */
gpart_status gp_partition_prepare(gpart_context *ctx, gp_partition_options *options,
                                  gp_workload *workload);

/* As gp_run_method(), for --algo auto too. */
gpart_status gp_partition(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                          const gp_partition_options *options, gp_result *result);

#endif
