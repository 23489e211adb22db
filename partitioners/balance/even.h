/* Keeping the bound of --balance stored, whatever chose the owners. */
#ifndef GPART_PARTITIONERS_BALANCE_EVEN_H
#define GPART_PARTITIONERS_BALANCE_EVEN_H

#include "partitioners/balance/loads.h"

/* Moves groups of vertices, each of which has one owner, out of the parts that store too much. */
gp_evenness gp_even_groups(gp_job *job, const uint32_t *group_of_term, uint32_t group_count);

/* Moves single vertices, if the method allows that. Under --split-hubs, while that is not enough,
 * it makes hubs of ever smaller vertices. It leaves the parts' stored triples out of date. */
gpart_status gp_even_owners(gp_job *job);

#endif
