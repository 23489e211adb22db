/* The job's triples on a device, for as long as a step reads them. */
#ifndef GPART_PARTITIONERS_COMMON_TRIPLES_H
#define GPART_PARTITIONERS_COMMON_TRIPLES_H

#include "partitioners/common/job.h"

/* The triples [begin, end), numbered from 0, with all the terms. Only a GPU takes fewer than all.
 */
gp_device_triples gp_share_triples(const gp_job *job, gp_device_scope *scope, uint64_t begin,
                                   uint64_t end);

#endif
