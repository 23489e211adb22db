/* Goes through the events of an RDF/XML file with a stack of the open elements. It hands each to
 * the grammar, gathers their text, and under --skip-invalid leaves out those that have a fault. */
#ifndef GPART_IO_RDF_RDFXML_WALK_H
#define GPART_IO_RDF_RDFXML_WALK_H

#include "io/rdf/rdfxml/events.h"
#include "io/rdf/statements/reader.h"

typedef struct gp_xml_walk gp_xml_walk;

/* NULL on failure. */
gp_xml_walk *gp_xml_walk_open(gp_reader *reader);
/* Adds to the reader's first batch. Returns false if the rest of the file is not to be read: after
 * a failure, or because the file is left out. */
bool gp_xml_walk_through(gp_xml_walk *walk, const gp_xml_events *events);
void gp_xml_walk_close(gp_xml_walk *walk);

#endif
