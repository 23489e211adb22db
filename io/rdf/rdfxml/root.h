/* Whether an XML document is RDF, by its root element. */
#ifndef GPART_IO_RDF_RDFXML_ROOT_H
#define GPART_IO_RDF_RDFXML_ROOT_H

#include "io/rdf/rdfxml/names.h"
#include "io/rdf/statements/reader.h"

typedef enum {
  GP_ROOT_RDF,      /* rdf:RDF */
  GP_ROOT_NODE,     /* a node element that shows itself to be one */
  GP_ROOT_DOUBTFUL, /* it could be one, but so could the root of much other XML */
  GP_ROOT_FOREIGN,
} gp_xml_root;

gp_xml_root gp_xml_judge_root(const gp_reader *reader, const gp_xml_scope *scope,
                              const gp_xml_tag *tag);

#endif
