/* Turtle and TriG in a single pass by serd. It is the reference, and it words every error. */
#ifndef GPART_IO_RDF_TURTLE_SINGLE_H
#define GPART_IO_RDF_TURTLE_SINGLE_H

#include "io/rdf/statements/reader.h"
#include "io/rdf/turtle/stretch.h"

/* All that the text so far means for the rest. */
typedef struct {
  gp_buffer directives;
  bool in_block;
  gp_buffer graph;                           /* the block's name; empty for the default graph */
  uint64_t anonymous_count, anonymous_graph; /* the second is the number of that name, or 0 */
  uint64_t lines;
} gp_turtle_state;

/* The next lines, valid until the one after is asked for; NULL at the end. */
typedef const gp_chunk *gp_next_chunk(void *user);

/* Reads the rest of the file, from `begin` within the first line of `first`. A syntax
 * error is left in `problem`. */
void gp_read_single_pass(gp_reader *reader, const gp_turtle_state *state, const gp_chunk *first,
                         size_t begin, gp_next_chunk *next, void *user, gp_problem *problem);

#endif
