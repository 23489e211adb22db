/* The links of a graph in the text format of METIS. */
#ifndef GPART_TOOLS_EXPORT_METIS_H
#define GPART_TOOLS_EXPORT_METIS_H

#include "host/model/vertices.h"

/* The caller looks for errors of the stream. */
gpart_status gp_export_metis(gpart_context *ctx, const gp_graph *graph, const gp_vertices *vertices,
                             gp_balance balance, FILE *stream);

#endif
