/* A batch of triples as N-Triples lines, or as N-Quads with a line for each membership. */
#ifndef GPART_IO_FOLDER_WRITE_LINES_H
#define GPART_IO_FOLDER_WRITE_LINES_H

#include "io/folder/write/walk.h"

/* Writing may touch this many bytes past the lines' end. */
enum { GP_LINES_SLACK = 32 };

uint64_t gp_lines_length(const gp_graph *graph, const gp_triple_batch *batch);
/* Returns the end of the lines. */
char *gp_lines_write(const gp_graph *graph, const gp_triple_batch *batch, char *out);

#endif
