/* The engine that brgp and mpc share: prune, coarsen by modularity label propagation, divide the
 * coarsest graph, and refine on the way back. docs/methods.md cites BRGP's paper, and says where
 * this departs from it. */
#ifndef GPART_PARTITIONERS_MULTILEVEL_MULTILEVEL_H
#define GPART_PARTITIONERS_MULTILEVEL_MULTILEVEL_H

#include "partitioners/common/link_graph.h"

/* Writes a part for each vertex of the graph to the host array `parts`. */
gpart_status gp_multilevel_divide(gp_job *job, gp_link_graph *graph, uint32_t *parts);

#endif
