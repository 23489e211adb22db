/* RDF/XML. */
#ifndef GPART_IO_RDF_RDFXML_RDFXML_H
#define GPART_IO_RDF_RDFXML_RDFXML_H

#include "io/rdf/statements/reader.h"

gpart_status gp_read_xml(gp_reader *reader);

#endif
