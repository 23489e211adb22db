/* What a method is given, and the table of methods. */
#ifndef GPART_PARTITIONERS_JOB_H
#define GPART_PARTITIONERS_JOB_H

#include "host/placement.h"
#include "kernels/arrays.h"

typedef struct {
  gpart_context *ctx;
  gp_device *device;
  const gp_graph *graph;
  const gp_partition_options *options;
  gp_device_triples triples; /* the graph, on the device */
  /* Its vertices and its guarantee's hops are set, and `owners` is allocated, all GP_NONE. */
  gp_placement *placement;
} gp_job;

typedef struct {
  const char *name, *summary;
  uint32_t hops;     /* unless --hops says otherwise */
  uint8_t direction; /* unless --direction does */
  gpart_status (*choose_owners)(gp_job *job);
} gp_method;

/* NULL if there is none of that name. */
const gp_method *gp_find_method(const char *name);

gpart_status gp_brgp(gp_job *job);

#endif
