/* Replicating just what a workload walks. */
#ifndef GPART_PARTITIONERS_WORKLOAD_TRAILS_H
#define GPART_PARTITIONERS_WORKLOAD_TRAILS_H

#include "partitioners/common/job.h"

/* Given a placement that is replicated by its hops, chooses trails within the budget, replicates
 * again, and notes among the findings which queries are local. */
gpart_status gp_serve_workload(gp_job *job);

#endif
