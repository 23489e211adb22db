/* The productions of RDF 1.1 XML Syntax, section 7.2: the triples that an element makes when it
 * starts and when it ends.
 *
 * The order of the triples gives the terms their ids, and that of the blank nodes their labels, so
 * neither may change: a node's type comes before its attributes, and the triple of a property comes
 * after all those within it. */
#ifndef GPART_IO_RDF_RDFXML_GRAMMAR_H
#define GPART_IO_RDF_RDFXML_GRAMMAR_H

#include "io/rdf/rdfxml/triples.h"

/* What an element may hold. */
typedef enum {
  GP_HOLDS_NODES,      /* rdf:RDF, and the document around its root */
  GP_HOLDS_PROPERTIES, /* a node, or a property of parseType Resource */
  GP_HOLDS_OBJECT,     /* a property: either text or a node */
  GP_HOLDS_NO_MORE,    /* one that has its object */
  GP_HOLDS_MEMBERS,    /* one of parseType Collection */
  GP_HOLDS_MARKUP,     /* an XML literal, or an element within one */
} gp_xml_content;

typedef struct {
  gp_xml_content holds;
  gp_xml_term base, language;
  gp_xml_term node; /* the element's own, or the object of a property */
  gp_xml_term predicate, datatype, statement, bag;
  uint64_t members, bag_members;  /* the last rdf:_n so far */
  uint64_t first_cell, last_cell; /* blank nodes of a collection, or 0 */
  bool daml;
} gp_xml_element;

/* `element` has its parent's base and language, and is otherwise empty. */
typedef struct {
  gp_xml_terms *terms;
  gp_xml_triples *triples;
  gp_xml_element *parent, *element;
} gp_xml_step;

void gp_xml_start_rdf(const gp_xml_step *step, const gp_xml_tag *tag);
void gp_xml_start_node(const gp_xml_step *step, gp_xml_tag *tag);
void gp_xml_start_property(const gp_xml_step *step, gp_xml_tag *tag);
/* `text` is the lexical form, if the object is a literal. */
void gp_xml_end_property(const gp_xml_step *step, gp_text text);

#endif
