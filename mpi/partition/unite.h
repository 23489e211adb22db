/* Keeping the copies of a term in step. This is the function `unite` of gp_ranks. */
#ifndef GPART_MPI_PARTITION_UNITE_H
#define GPART_MPI_PARTITION_UNITE_H

#include "host/model/graph.h"

gpart_status gp_unite(gpart_context *ctx, const gp_graph *slice, uint64_t *masks);

#endif
