/* Writes XML again: for an XML literal in Exclusive XML Canonicalization 1.0, with comments, and
 * for the record of what was left out. `strings` are those of an event. */
#ifndef GPART_IO_RDF_RDFXML_MARKUP_H
#define GPART_IO_RDF_RDFXML_MARKUP_H

#include "io/rdf/rdfxml/names.h"

/* Sorts the tag's attributes, and declares the namespaces that it uses and `declared` lacks. */
void gp_xml_write_canonical_start(gp_buffer *out, gp_xml_tag *tag, gp_xml_scope *declared);
/* With the attributes and declarations as they were given. */
void gp_xml_write_start(gp_buffer *out, gp_text strings);
void gp_xml_write_end(gp_buffer *out, gp_text name);
/* Text, a comment or a processing instruction. */
void gp_xml_write_content(gp_buffer *out, gp_xml_event_kind kind, gp_text strings);

#endif
