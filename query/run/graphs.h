/* CONSTRUCT and DESCRIBE: from solutions to distinct triples. */
#ifndef GPART_QUERY_RUN_GRAPHS_H
#define GPART_QUERY_RUN_GRAPHS_H

#include "query/run/worker.h"

/* Runs the plan, and gives the sink rows of subject, predicate and object. */
gpart_status gp_run_graph_plan(const gp_execution *execution, gp_sink sink);

#endif
