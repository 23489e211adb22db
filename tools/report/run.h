/* What a report shows of one partitioning, taken from a placement or from an output folder. */
#ifndef GPART_TOOLS_REPORT_RUN_H
#define GPART_TOOLS_REPORT_RUN_H

#include "host/model/placement.h"
#include "host/runtime/memory.h"

#include <jansson.h>

/* With more parts than this, a row of the heat map is several parts. */
enum { GP_HEAT_SIDE = 256, GP_RUN_PHASES = 4 };

extern const char *const gp_run_phases[GP_RUN_PHASES];

typedef struct {
  const char *iri; /* without angle brackets */
  gp_link_counts counts;
} gp_crossing;

/* Its arrays and strings belong to a scope. */
typedef struct {
  const char *name;
  uint32_t part_count;
  uint64_t *owned, *stored; /* triples, by part */
  double replication, stored_imbalance;
  double local_share; /* negative if unknown */
  double seconds[GP_RUN_PHASES];
  /* The rest is zero without owners. */
  uint32_t parts_a_cell, side;
  uint64_t *heat; /* side × side: cut links, by the subject's part and then the object's */
  uint64_t cut;
  gp_crossing *crossing; /* the most cut first */
  uint32_t crossing_count;
  uint32_t hub_count, named_hub_count;
  struct {
    const char *spelling;
    uint64_t links;
  } hubs[GP_NAMED_HUBS]; /* the largest */
} gp_shown_run;

/* Leaves `local_share` and `seconds` to the caller. */
gpart_status gp_shown_run_of_placement(gp_scope *scope, const gp_graph *graph,
                                       const gp_placement *placement, gp_shown_run *run);
gpart_status gp_shown_run_of_folder(gp_scope *scope, const char *path, gp_shown_run *run);

#endif
