/* The size of a graph, estimated in a few megabytes of memory. */
#ifndef GPART_TOOLS_ESTIMATE_SIZE_H
#define GPART_TOOLS_ESTIMATE_SIZE_H

#include "host/model/graph.h"

/* Links are counted as under the default --attach. */
typedef struct {
  double statements; /* that a job would parse, duplicates included */
  double triples, terms, vertices, links;
  double text_bytes; /* of the distinct terms */
  double line_bytes; /* of the distinct triples, as N-Triples */
} gp_size_estimate;

/* Takes the sizes from a staged file's header, and the rest from a sample. */
gpart_status gp_estimate_staged(gpart_context *ctx, const char *path, gp_size_estimate *estimate);
/* Reads N-Triples or N-Quads once. False on failure, or if an input is anything else. */
bool gp_estimate_lines(gpart_context *ctx, const char *const *inputs, size_t input_count,
                       gp_size_estimate *estimate);

#endif
