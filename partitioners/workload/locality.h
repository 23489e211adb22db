/* Which of a workload's shapes are local under a placement, by the planner's own rules. */
#ifndef GPART_PARTITIONERS_WORKLOAD_LOCALITY_H
#define GPART_PARTITIONERS_WORKLOAD_LOCALITY_H

#include "query/plan/cover.h"
#include "query/workload/workload.h"

typedef struct {
  const gp_workload *workload;
  const uint32_t *predicates; /* see gp_match_predicates() */
  uint32_t part_count;
  gp_knowledge knowledge;
} gp_judge;

/* It belongs to the scope, and borrows from the placement. */
gpart_status gp_judge_new(gp_scope *scope, const gp_graph *graph, const gp_placement *placement,
                          const gp_workload *workload, gp_judge *judge);
bool gp_is_local(gpart_context *ctx, const gp_judge *judge, const gp_query_shape *shape);
/* The share of the workload's queries that are; 1 if there are none. */
double gp_local_share(gpart_context *ctx, const gp_graph *graph, const gp_placement *placement,
                      const gp_workload *workload);

#endif
