/* Filling in what a stretch has left open, once all before it is known. */
#ifndef GPART_IO_RDF_TURTLE_SETTLE_H
#define GPART_IO_RDF_TURTLE_SETTLE_H

#include "io/rdf/turtle/single.h"

/* What a stretch inherits. */
typedef struct {
  uint64_t anonymous_before;
  gp_buffer graph;
} gp_inheritance;

/* Whether the stretch was parsed on true guesses, given that it starts where a piece does. */
bool gp_stretch_follows(const gp_stretch *stretch, const gp_turtle_state *state);

/* Notes what the stretch inherits, and moves the state past it. */
void gp_pass_stretch(const gp_document *document, const gp_stretch *stretch, gp_turtle_state *state,
                     gp_inheritance *inheritance);

/* Gives the batch's terms their final spelling. Safe on any thread. */
void gp_settle_batch(const gp_document *document, gp_batch *batch,
                     const gp_inheritance *inheritance);

#endif
