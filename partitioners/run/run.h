/* Running one method: owners, then replicas, then the measures. */
#ifndef GPART_PARTITIONERS_RUN_RUN_H
#define GPART_PARTITIONERS_RUN_RUN_H

#include "host/model/placement.h"
#include "kernels/device.h"

#include <jansson.h>

typedef struct {
  gp_placement placement;
  gp_balance balance; /* the measure of its weights */
  json_t *findings;   /* more members for the manifest, or NULL */
} gp_result;

/* Runs the phases `partition` and `replicate`. `device` is open; if its memory runs out under
 * `auto`, they run again on the CPU. On failure the result is left empty. */
gpart_status gp_run_method(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                           const gp_partition_options *options, gp_result *result);
void gp_result_free(gpart_context *ctx, gp_result *result);

#endif
