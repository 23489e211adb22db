/* The one frontier expansion: from owners and a guarantee to stored triples. */
#ifndef GPART_PARTITIONERS_REPLICATE_H
#define GPART_PARTITIONERS_REPLICATE_H

#include "partitioners/job.h"

/* Fills in each part's stored triples, and the placement's link counts. */
gpart_status gp_replicate(gp_job *job);

#endif
