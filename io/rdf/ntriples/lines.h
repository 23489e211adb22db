/* N-Triples and N-Quads. */
#ifndef GPART_IO_RDF_NTRIPLES_LINES_H
#define GPART_IO_RDF_NTRIPLES_LINES_H

#include "io/rdf/statements/reader.h"

gpart_status gp_read_lines(gp_reader *reader);

#endif
