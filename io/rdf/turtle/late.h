/* A file that starts as N-Triples, and goes on in Turtle if the lines turn out to be that. */
#ifndef GPART_IO_RDF_TURTLE_LATE_H
#define GPART_IO_RDF_TURTLE_LATE_H

#include "io/rdf/statements/reader.h"

gpart_status gp_read_guessed_lines(gp_reader *reader);

#endif
