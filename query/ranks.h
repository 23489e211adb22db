/* What a query needs, besides host/model/ranks.h, when its parts are spread over several processes.
 */
#ifndef GPART_QUERY_RANKS_H
#define GPART_QUERY_RANKS_H

#include "host/model/ranks.h"
#include "query/table.h"

struct gp_execution;

typedef struct gp_query_ranks {
  /* Replaces the table by the rows of all ranks, in the same order on each. */
  gpart_status (*share)(const struct gp_execution *execution, gp_table *table);
  /* As gp_run_plan(). Only the first rank's sink gets rows. */
  gpart_status (*run_plan)(const struct gp_execution *execution, gp_sink sink);
} gp_query_ranks;

#endif
