/* Redistributing triples among the ranks. What a rank gets from all becomes an ordinary graph,
 * whose terms are in the order of their global ids. Every rank takes the steps in one order: ids
 * first, triples before the finish, and the texts whenever memory has the most room for them. */
#ifndef GPART_MPI_PARTITION_REDISTRIBUTE_H
#define GPART_MPI_PARTITION_REDISTRIBUTE_H

#include "host/containers/triple_set.h"
#include "io/rdf/statements/statements.h"
#include "mpi/partition/id_index.h"

/* What one rank gives another. */
typedef struct {
  const gp_triple_set *triples; /* or NULL; they bring their terms */
  const uint32_t *named;        /* terms that go in any case */
  uint32_t named_count;
} gp_parcel;

/* Start one with `{.scope.ctx = ctx, .from = graph, .parcels = parcels}`. */
typedef struct {
  gp_scope scope;
  const gp_graph *from;     /* it has global ids */
  const gp_parcel *parcels; /* for each rank */

  /* What arrives. `named` and `index` last until the caller closes the scope. */
  uint32_t *ids; /* the finished graph takes them over */
  bool *named;   /* by some parcel */
  gp_id_index index;
  gp_statements statements;
} gp_redistribution;

gpart_status gp_redistribute_ids(gp_redistribution *move);
/* `terms` are those of `statements`, or after the finish those of its graph. */
gpart_status gp_redistribute_texts(gp_redistribution *move, const gp_terms *terms);
gpart_status gp_redistribute_triples(gp_redistribution *move);
/* Call it even after a failure, and free the graph. */
gpart_status gp_redistribute_finish(gp_redistribution *move, gp_graph *graph);

#endif
