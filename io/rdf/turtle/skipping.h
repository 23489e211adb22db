/* Turtle and TriG under --skip-invalid: statement by statement, keeping the valid ones. */
#ifndef GPART_IO_RDF_TURTLE_SKIPPING_H
#define GPART_IO_RDF_TURTLE_SKIPPING_H

#include "io/rdf/statements/reader.h"

gpart_status gp_read_turtle_skipping(gp_reader *reader);

#endif
