/* Running one chain on all threads. */
#ifndef GPART_QUERY_RUN_PIPELINE_H
#define GPART_QUERY_RUN_PIPELINE_H

#include "query/run/worker.h"

/* Gives the sink the solutions of a relation's chain, from one thread at a time, and in the same
 * order at any thread count. `enough` is how many the sink may stop after. */
gpart_status gp_run_pipeline(const gp_execution *execution, const gp_relation *relation,
                             uint64_t enough, gp_sink sink);

#endif
