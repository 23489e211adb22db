/* A property path may go anywhere, so every rank gets a copy of the triples that it can walk. */
#ifndef GPART_MPI_QUERY_PATH_TRIPLES_H
#define GPART_MPI_QUERY_PATH_TRIPLES_H

#include "query/run/primaries.h"
#include "query/run/worker.h"

/* The copy's tables belong to the scope. */
gpart_status gp_copy_path_triples(const gp_execution *execution, gp_scope *scope,
                                  gp_triple_copy *copy);

#endif
