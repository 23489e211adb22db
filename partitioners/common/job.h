/* What a method is given. */
#ifndef GPART_PARTITIONERS_COMMON_JOB_H
#define GPART_PARTITIONERS_COMMON_JOB_H

#include "host/model/placement.h"
#include "kernels/arrays.h"

typedef struct {
  gpart_context *ctx;
  gp_device *device;
  const gp_graph *graph;
  const gp_partition_options *options;
  gp_device_triples triples; /* the graph, on the device */
  /* Its vertices and its guarantee's hops are set. `owners` is allocated, all GP_NONE; or, for a
   * method without owners, `primary_parts`. */
  gp_placement *placement;
  double evenest; /* the least stored imbalance that --balance stored has found, or 0 */
  const uint32_t *link_weights; /* by predicate, from the workload; NULL without one */
  struct json_t *findings;      /* more members for the manifest, or NULL */
} gp_job;

#endif
