/* Turtle and TriG. */
#ifndef GPART_IO_RDF_TURTLE_TURTLE_H
#define GPART_IO_RDF_TURTLE_TURTLE_H

#include "io/rdf/statements/reader.h"

gpart_status gp_read_turtle(gp_reader *reader);

#endif
