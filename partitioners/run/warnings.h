/* No poor result in silence. */
#ifndef GPART_PARTITIONERS_RUN_WARNINGS_H
#define GPART_PARTITIONERS_RUN_WARNINGS_H

#include "partitioners/common/job.h"

/* Warns of empty parts, of shards far from the mean and of much replication, each with its cause
 * and the option that helps. The placement is measured. Every rank calls it. */
gpart_status gp_warn_of_poor_result(const gp_job *job);

#endif
