/* Blank nodes, whose labels mean nothing outside their own shard. With several ranks, all call
 * these together, each on its slice. */
#ifndef GPART_IO_RDF_BLANKS_H
#define GPART_IO_RDF_BLANKS_H

#include "host/model/placement.h"

/* Respells each blank node as an IRI made of the graph's checksum and the node's label. */
gpart_status gp_skolemize(gpart_context *ctx, gp_graph *graph);

/* Warns if some blank node is stored in several parts. */
void gp_warn_of_split_blanks(gpart_context *ctx, const gp_graph *graph,
                             const gp_placement *placement);

#endif
