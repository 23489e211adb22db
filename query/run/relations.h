/* Running a whole plan. */
#ifndef GPART_QUERY_RUN_RELATIONS_H
#define GPART_QUERY_RUN_RELATIONS_H

#include "query/run/worker.h"

/* Fills the plan's relations in order, and gives the rows of the last to the sink. */
gpart_status gp_run_plan(const gp_execution *execution, gp_sink sink);

/* The pieces of that. A produce gives a sink the solutions of a relation's chain:
 * gp_run_pipeline(), or something that also moves them between ranks. */
typedef gpart_status (*gp_producer)(const gp_execution *execution, const gp_relation *relation,
                                    uint64_t enough, gp_sink sink);

void gp_fill_relation(const gp_execution *execution, gp_relation *relation, gp_producer produce);
/* Builds the hash indexes of the probes into it, in the scope. */
void gp_index_relation(const gp_execution *execution, gp_scope *scope, const gp_relation *relation);
void gp_run_select(const gp_execution *execution, const gp_relation *relation, gp_producer produce,
                   gp_sink sink);

#endif
