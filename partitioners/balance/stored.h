/* --balance stored: evening out what the parts store, replicas included. */
#ifndef GPART_PARTITIONERS_BALANCE_STORED_H
#define GPART_PARTITIONERS_BALANCE_STORED_H

#include "partitioners/common/link_graph.h"

/* Changes the groups' parts, sets the job's `evenest`, and overwrites the graph's vertex weights on
 * the device. */
gpart_status gp_balance_stored(gp_job *job, const gp_link_graph *given,
                               const uint32_t *group_of_term, uint32_t *best_parts);

#endif
