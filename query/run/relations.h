/* Running a whole plan. */
#ifndef GPART_QUERY_RUN_RELATIONS_H
#define GPART_QUERY_RUN_RELATIONS_H

#include "query/run/worker.h"

/* Fills the plan's relations in order, and gives the rows of the last to the sink. */
gpart_status gp_run_plan(const gp_execution *execution, gp_sink sink);

#endif
