/* Chunks whose lines are of bounded length, so that no input takes unbounded memory to parse. */
#ifndef GPART_IO_RDF_SOURCE_LIMITS_H
#define GPART_IO_RDF_SOURCE_LIMITS_H

#include "io/rdf/source/chunks.h"

/* Also the limit of a string that spans lines. Lines are measured to within a chunk. */
enum { GP_MAX_LINE_BYTES = 256 << 20 };
#define GP_MAX_LINE_TEXT "256 MiB"

/* As gp_chunk_next() and gp_chunk_at(), but a longer line is the chunk's failure. */
bool gp_limited_chunk_next(gp_source *source, gp_buffer *rest, size_t bytes, gp_chunk *chunk);
void gp_limited_chunk_at(const gp_source *file, uint64_t begin, size_t bytes, gp_chunk *chunk);

#endif
