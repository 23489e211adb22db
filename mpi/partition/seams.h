/* Checking what the ranks took for granted where they began within a Turtle file. */
#ifndef GPART_MPI_PARTITION_SEAMS_H
#define GPART_MPI_PARTITION_SEAMS_H

#include "mpi/partition/portions.h"

/* Every rank calls it. Returns whether each portion began with the directives that the one before
 * left. If so, the share's anonymous nodes get the numbers that they have in the whole file. */
bool gp_join_seams(gpart_context *ctx, const gp_portions *portions, gp_graph *share);

#endif
