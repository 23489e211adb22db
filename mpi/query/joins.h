/* Running a query's plan across ranks. These are the functions of gp_query_ranks. */
#ifndef GPART_MPI_QUERY_JOINS_H
#define GPART_MPI_QUERY_JOINS_H

#include "query/run/worker.h"

gpart_status gp_share_table(const gp_execution *execution, gp_table *table);
gpart_status gp_run_plan_on_ranks(const gp_execution *given, gp_sink sink);

#endif
