/* One thread's parsing of stretches: by the fast path, and by serd for each piece that it declines.
 */
#ifndef GPART_IO_RDF_TURTLE_WORKER_H
#define GPART_IO_RDF_TURTLE_WORKER_H

#include "io/rdf/statements/reader.h"
#include "io/rdf/turtle/fast.h"

/* It must not be moved once it is set up. */
typedef struct {
  const gp_reader *reader;
  gp_document document;
  gp_serd_parser serd;
  gp_buffer loaded; /* the directives that serd has, unless it has seen another */
  gp_fast_turtle fast;
  gp_marks *marks;
  size_t mark_capacity;
  gp_batch trial;
  gp_buffer wrapped;
} gp_turtle_worker;

void gp_turtle_worker_init(gp_turtle_worker *worker, const gp_reader *reader);
void gp_turtle_worker_free(gp_turtle_worker *worker);

/* Fills the stretch's batch afresh. An invalid piece ends the parsing; with `skip` it is noted in
 * the batch instead, unless that would leave the meaning of the later text in doubt. */
void gp_parse_stretch(gp_turtle_worker *worker, gp_stretch *stretch, bool skip);

/* Guesses what the directives are after a text, from its lines that start with one. */
void gp_guess_directives(gp_turtle_worker *worker, gp_text text, gp_buffer *directives);

#endif
