/* Cuts a source into chunks of whole lines. A line ends with LF, CR or CRLF. */
#ifndef GPART_IO_RDF_SOURCE_CHUNKS_H
#define GPART_IO_RDF_SOURCE_CHUNKS_H

#include "io/rdf/source/source.h"
#include "io/rdf/source/text.h"

/* Every chunk ends with a line end, and is followed by so many bytes that may be read. */
enum { GP_CHUNK_PADDING = 64 };

typedef struct {
  gp_buffer storage;
  gp_text text;
  char failure[GP_CAUSE_BYTES]; /* why the input stops after this text, or empty */
} gp_chunk;

/* The next chunk of a stream. `rest` carries the unfinished line from call to call.
 * Returns false if no more follow this one. */
bool gp_chunk_next(gp_source *source, gp_buffer *rest, size_t bytes, gp_chunk *chunk);

/* The lines of a regular file that start within [begin, begin + bytes). Thread-safe. */
void gp_chunk_at(const gp_source *file, uint64_t begin, size_t bytes, gp_chunk *chunk);

#endif
