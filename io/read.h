/* RDF text in, a graph out. */
#ifndef GPART_IO_READ_H
#define GPART_IO_READ_H

#include "host/graph.h"
#include "host/options.h"

/* Streams the inputs, in order, into a graph; "-" is standard input. The result does not depend on
 * the number of threads. On failure the graph is left empty. */
gpart_status gp_read_rdf(gpart_context *ctx, const char *const *inputs, size_t input_count,
                         const gp_read_options *options, gp_graph *graph);

#endif
