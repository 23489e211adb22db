/* What the manifest needs to know of a graph and a placement that no rank holds. */
#ifndef GPART_MPI_PARTITION_TOTALS_H
#define GPART_MPI_PARTITION_TOTALS_H

#include "host/model/placement.h"

typedef struct {
  gp_graph graph;         /* its counts; its only terms are the predicates */
  gp_placement placement; /* its counts, metrics and guarantee */
} gp_totals;

/* Adds up the slices and their placements. Free the totals even if this fails. */
gpart_status gp_totals_sum(gpart_context *ctx, const gp_graph *slice, const gp_placement *placement,
                           gp_totals *totals);
void gp_totals_free(gpart_context *ctx, gp_totals *totals);

#endif
