/* The graph behind the public handle, and how every job reads its inputs. */
#ifndef GPART_API_GRAPH_H
#define GPART_API_GRAPH_H

#include "api/call.h"
#include "host/model/graph.h"

struct gpart_graph {
  gpart_context *ctx;
  gp_graph graph;
  gp_timers timers;
};

/* Runs the phase `read` on RDF or a staged file. On failure the graph is left empty. */
gpart_status gp_read_inputs(gpart_context *ctx, const char *const *inputs, size_t input_count,
                            const gp_read_options *options, gp_graph *graph);
void gp_warn_of_input(gpart_context *ctx, uint64_t triples, uint64_t skipped);

#endif
