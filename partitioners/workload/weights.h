/* What a workload says of the graph's predicates. */
#ifndef GPART_PARTITIONERS_WORKLOAD_WEIGHTS_H
#define GPART_PARTITIONERS_WORKLOAD_WEIGHTS_H

#include "query/workload/workload.h"

/* Both results belong to the scope, and are NULL on failure. */

/* For each of the workload's predicates, its index in the graph, or the graph's number of them. */
uint32_t *gp_match_predicates(gp_scope *scope, const gp_graph *graph, const gp_workload *workload);

/* What cutting a link of each of the graph's predicates costs: 1, and more the more queries join
 * over it. */
uint32_t *gp_weigh_predicates(gp_scope *scope, const gp_graph *graph, const gp_workload *workload);

#endif
