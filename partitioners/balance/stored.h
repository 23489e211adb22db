/* --balance stored: moving groups of vertices until the parts store about the same. */
#ifndef GPART_PARTITIONERS_BALANCE_STORED_H
#define GPART_PARTITIONERS_BALANCE_STORED_H

#include "partitioners/balance/loads.h"
#include "partitioners/common/link_graph.h"

/* Changes the groups' parts, sets the owners, and overwrites the graph's vertex weights on the
 * device. */
gp_evenness gp_balance_stored(gp_job *job, gp_link_graph *given, const uint32_t *group_of_term,
                              uint32_t *best_parts);

#endif
