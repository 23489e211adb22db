/* Cuts Turtle into stretches of whole lines, where a piece seems to end. */
#ifndef GPART_IO_RDF_TURTLE_CUTTER_H
#define GPART_IO_RDF_TURTLE_CUTTER_H

#include "io/rdf/statements/reader.h"
#include "io/rdf/turtle/stretch.h"

typedef struct {
  const gp_reader *reader;
  bool seekable;
  uint64_t position, end; /* the second if it is seekable */
  gp_buffer rest;
  bool ended;
} gp_cutter;

/* Over the reader's portion of a regular file if `seeks`, or else over all of the source. */
gp_cutter gp_cutter_new(const gp_reader *reader, bool seeks);

/* Where in a regular file the stretch for this edge starts. It uses the chunk's storage. */
uint64_t gp_cutter_cut(const gp_cutter *cutter, uint64_t edge, gp_chunk *chunk);

/* Takes the next stretch, one thread at a time, and returns where in the file it starts. */
uint64_t gp_cutter_take(gp_cutter *cutter, gp_chunk *chunk);
/* Then completes its text, on any thread. */
void gp_cutter_fill(const gp_cutter *cutter, uint64_t begin, gp_chunk *chunk);

#endif
