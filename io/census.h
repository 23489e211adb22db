/* The size of a graph, estimated in a few megabytes of memory. */
#ifndef GPART_IO_CENSUS_H
#define GPART_IO_CENSUS_H

#include "host/graph.h"

/* Links are counted as under the default --attach. */
typedef struct {
  double statements; /* that a job would parse, duplicates included */
  double triples, terms, vertices, links;
  double text_bytes; /* of the distinct terms */
  double line_bytes; /* of the distinct triples, as N-Triples */
} gp_census;

/* Takes the sizes from a staged file's header, and the rest from a sample. */
gpart_status gp_census_of_staged(gpart_context *ctx, const char *path, gp_census *census);
/* Reads N-Triples or N-Quads once. False on failure, or if an input is anything else. */
bool gp_census_of_lines(gpart_context *ctx, const char *const *inputs, size_t input_count,
                        gp_census *census);

#endif
