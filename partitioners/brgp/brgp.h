/* BRGP: prune, coarsen by modularity label propagation, cluster the coarsest graph, and refine on
 * the way back. docs/methods.md cites the paper, and says where this departs from it. */
#ifndef GPART_PARTITIONERS_BRGP_BRGP_H
#define GPART_PARTITIONERS_BRGP_BRGP_H

#include "partitioners/link_graph.h"

/* A gp_divider. */
gpart_status gp_brgp_divide(gp_job *job, const gp_link_graph *graph, uint32_t *parts);

#endif
