/* Dividing groups of vertices under the promise of balance. */
#ifndef GPART_PARTITIONERS_BALANCE_DIVIDE_H
#define GPART_PARTITIONERS_BALANCE_DIVIDE_H

#include "partitioners/common/link_graph.h"

/* Writes a part for each vertex of the graph to the host array `parts`. */
typedef gpart_status (*gp_divider)(gp_job *job, gp_link_graph *graph, uint32_t *parts);

/* Divides the groups, and sets the owners. `group_of_term` is below `group_count` for every vertex
 * and GP_NONE for other terms.
 *
 * Whatever `divide` returns is then made to keep the promise of balance: no part is above the limit
 * and none is empty while another has two groups. Where that cannot be, a warning says why. */
gpart_status gp_divide_groups(gp_job *job, const uint32_t *group_of_term, uint32_t group_count,
                              gp_divider divide);

#endif
