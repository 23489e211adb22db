/* Spells the terms of RDF/XML onto a stack, which an element pops when it ends. */
#ifndef GPART_IO_RDF_RDFXML_TERMS_H
#define GPART_IO_RDF_RDFXML_TERMS_H

#include "io/rdf/rdfxml/names.h"
#include "io/rdf/rdfxml/report.h"

#define GP_RDF_NAMESPACE "http://www.w3.org/1999/02/22-rdf-syntax-ns#"

/* A term, or another string, on the stack. */
typedef struct {
  size_t offset, length; /* an absent one is empty */
  const char *flaw;      /* why no triple can hold it, or NULL */
} gp_xml_term;

typedef struct {
  gp_xml_report *report;
  gp_buffer stack, scratch;
  gp_term_set ids;    /* the IRIs that rdf:ID has made in this document */
  uint64_t anonymous; /* the blank nodes without a label so far */
  uint64_t document;  /* its place in the file, from 0 */
} gp_xml_terms;

static inline gp_text gp_xml_text(const gp_xml_terms *terms, gp_xml_term term) {
  return (gp_text){gp_buffer_text(&terms->stack).bytes + term.offset, term.length};
}

/* No text that is given to these may lie on the stack. */
gp_xml_term gp_xml_push(gp_xml_terms *terms, gp_text string);
/* The values of xml:base and xml:lang. */
gp_xml_term gp_xml_base(gp_xml_terms *terms, gp_xml_term outer, gp_text reference);
gp_xml_term gp_xml_language(gp_xml_terms *terms, gp_text tag);

gp_xml_term gp_xml_iri(gp_xml_terms *terms, gp_xml_term base, gp_text reference);
gp_xml_term gp_xml_name_iri(gp_xml_terms *terms, gp_xml_term base, const gp_xml_name *name);
/* From rdf:ID. */
gp_xml_term gp_xml_id_iri(gp_xml_terms *terms, gp_xml_term base, gp_text id);
/* rdf:_1, rdf:_2 and so on. */
gp_xml_term gp_xml_member_iri(gp_xml_terms *terms, uint64_t number);
/* From rdf:nodeID. */
gp_xml_term gp_xml_labelled(gp_xml_terms *terms, gp_text label);
gp_xml_term gp_xml_anonymous(gp_xml_terms *terms, uint64_t number);
gp_xml_term gp_xml_literal(gp_xml_terms *terms, gp_text lexical, gp_xml_term datatype,
                           gp_xml_term language);

#endif
