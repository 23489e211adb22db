/* The fast path for ordinary Turtle and TriG. It gives the statements in serd's order, and numbers
 * anonymous nodes as serd does. It never reports an error: a piece that it does not know to be
 * right is left to serd. */
#ifndef GPART_IO_RDF_TURTLE_FAST_H
#define GPART_IO_RDF_TURTLE_FAST_H

#include "io/rdf/turtle/stretch.h"
#include "io/rdf/turtle/terms.h"

enum { GP_RECENT_PREDICATES = 128 };

typedef struct {
  gp_term_scanner scanner;
  gp_stretch *stretch;
  uint32_t graph; /* the term of the stretch's graph, or GP_NONE until a statement has it */
  struct gp_recent_predicate {
    gp_text token;
    uint32_t term;
  } recent[GP_RECENT_PREDICATES];
} gp_fast_turtle;

/* Adds the pieces from the stretch's `done` on, and leaves that at the first unusual or unfinished
 * one, of which nothing is added. */
void gp_parse_fast_turtle(gp_fast_turtle *parser, gp_stretch *stretch, const gp_marks *marks);

#endif
