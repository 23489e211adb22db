/* What a method is given. */
#ifndef GPART_PARTITIONERS_COMMON_JOB_H
#define GPART_PARTITIONERS_COMMON_JOB_H

#include "host/model/placement.h"
#include "kernels/arrays.h"

/* What a method does for --balance stored. Under --split-hubs each may move single vertices. */
typedef enum {
  GP_EVENS_NOT,        /* it only reports that measure */
  GP_EVENS_ITSELF,     /* while it chooses the owners */
  GP_EVENS_BY_MOVES,   /* vertices leave the parts that are too full */
  GP_EVENS_AND_REFINES /* likewise, and the cut is refined afterwards */
} gp_evening;

typedef struct {
  gpart_context *ctx;
  gp_device *device; /* each step asks kernels/choice.h whether to use it */
  const gp_graph *graph;
  const gp_partition_options *options;
  /* Its vertices and its guarantee's hops are set. `owners` is allocated, all GP_NONE; or, for a
   * method without owners, `primary_parts`. */
  gp_placement *placement;
  gp_evening evening;
  bool searched; /* --balance stored has tried moving single vertices, under this guarantee */
  bool within;   /* and no part is above its bound */
  const uint64_t *links_into;   /* by term; NULL unless hubs are split */
  uint64_t hub_links;           /* a vertex with more is a hub */
  const uint32_t *link_weights; /* by predicate, from the workload; NULL without one */
  struct json_t *findings;      /* more members for the manifest, or NULL */
} gp_job;

#endif
