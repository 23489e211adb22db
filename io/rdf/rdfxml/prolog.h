/* The check of an XML document's entities. */
#ifndef GPART_IO_RDF_RDFXML_PROLOG_H
#define GPART_IO_RDF_RDFXML_PROLOG_H

#include "io/rdf/statements/reader.h"

gpart_status gp_xml_check_prolog(gp_reader *reader);

#endif
