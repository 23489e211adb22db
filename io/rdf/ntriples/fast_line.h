/* The fast path for ordinary lines of N-Triples and N-Quads. It never reports an error: a line that
 * it does not know to be right is left to serd. */
#ifndef GPART_IO_RDF_NTRIPLES_FAST_LINE_H
#define GPART_IO_RDF_NTRIPLES_FAST_LINE_H

#include "io/rdf/statements/batch.h"
#include "io/rdf/statements/marks.h"

enum { GP_RECENT_BITS = 8 };

typedef struct {
  gp_text spelling; /* as in the chunk; empty if there is none */
  uint32_t term;
} gp_recent_term;

/* The state for one chunk. The recent terms start zeroed. */
typedef struct {
  gp_text text;
  const gp_marks *marks;
  const gp_document *document;
  gp_batch *batch;
  gp_buffer *scratch;
  gp_recent_term subject, graph, predicates[1 << GP_RECENT_BITS];
} gp_fast_parser;

/* Adds the statements of the lines from `at` on, and counts the lines. Returns where the first
 * unusual line starts, of which nothing is added, or the length of the text. */
size_t gp_parse_fast(gp_fast_parser *parser, size_t at);

#endif
