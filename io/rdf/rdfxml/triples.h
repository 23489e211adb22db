/* Puts the triples of RDF/XML into the reader's batch. Under --skip-invalid they are held until no
 * later error can take them back, so that a property that is left out leaves no term behind. */
#ifndef GPART_IO_RDF_RDFXML_TRIPLES_H
#define GPART_IO_RDF_RDFXML_TRIPLES_H

#include "io/rdf/rdfxml/terms.h"

typedef struct {
  const gp_xml_terms *terms;
  gp_buffer held; /* three strings for each triple; shorten it to take some back */
} gp_xml_triples;

/* Does nothing while there is a fault. A triple with a flawed term is rejected. */
void gp_xml_add_triple(gp_xml_triples *triples, gp_xml_term subject, gp_xml_term predicate,
                       gp_xml_term object);
void gp_xml_release_triples(gp_xml_triples *triples);

#endif
