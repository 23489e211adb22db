/* The one frontier expansion: from owners and a guarantee to stored triples. */
#ifndef GPART_PARTITIONERS_COMMON_REPLICATE_H
#define GPART_PARTITIONERS_COMMON_REPLICATE_H

#include "partitioners/common/job.h"

/* Sets each part's stored triples, and the placement's link counts. Whole chains are the
 * one guarantee that does not follow from owners, so that method has stored its own triples. */
gpart_status gp_replicate(gp_job *job);

#endif
