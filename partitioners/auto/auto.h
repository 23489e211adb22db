/* --algo auto: runs the methods that contend, and keeps the best result. */
#ifndef GPART_PARTITIONERS_AUTO_AUTO_H
#define GPART_PARTITIONERS_AUTO_AUTO_H

#include "partitioners/run/run.h"

gpart_status gp_choose_method(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                              const gp_partition_options *given, gp_result *result);

#endif
