/* --split-hubs: which vertices are hubs. */
#ifndef GPART_PARTITIONERS_COMMON_SPLIT_H
#define GPART_PARTITIONERS_COMMON_SPLIT_H

#include "partitioners/common/job.h"

/* Makes hubs of the vertices with more than so many links into them. */
gpart_status gp_split_hubs(gp_job *job, uint64_t above);

#endif
