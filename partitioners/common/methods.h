/* The methods. Each fills in the `owners` of the job's placement, or its `primary_parts`. */
#ifndef GPART_PARTITIONERS_COMMON_METHODS_H
#define GPART_PARTITIONERS_COMMON_METHODS_H

#include "partitioners/common/job.h"

gpart_status gp_brgp(gp_job *job);
gpart_status gp_mpc(gp_job *job);
gpart_status gp_mpc_exact(gp_job *job);
gpart_status gp_path(gp_job *job);
gpart_status gp_path_bm(gp_job *job);
gpart_status gp_path_hash(gp_job *job);
gpart_status gp_path_ax(gp_job *job);
gpart_status gp_semantic_hash(gp_job *job);
gpart_status gp_schema(gp_job *job);
gpart_status gp_by_hash(gp_job *job);
gpart_status gp_by_property(gp_job *job);
gpart_status gp_at_random(gp_job *job);
gpart_status gp_metis(gp_job *job);
gpart_status gp_mlp(gp_job *job);

/* What a method derives from the owners, once those are final. */
gpart_status gp_find_merged(gp_job *job);
gpart_status gp_mend_segments(gp_job *job);

#endif
