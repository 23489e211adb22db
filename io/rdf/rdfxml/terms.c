/* expat gives only valid UTF-8, so no spelling fails. */
#include "io/rdf/rdfxml/terms.h"

#include "host/model/iri.h"
#include "host/model/spelling.h"

#include <inttypes.h>

/* A repeated rdf:ID changes no triple, so only --strict pays for the memory to find every one. */
enum { MAX_REMEMBERED_IDS = 1 << 20 };

static gp_xml_term since(const gp_xml_terms *t, size_t offset, const char *flaw) {
  return (gp_xml_term){offset, t->stack.length - offset, flaw};
}

gp_xml_term gp_xml_push(gp_xml_terms *terms, gp_text string) {
  const size_t offset = terms->stack.length;
  gp_buffer_add(&terms->stack, string.bytes, string.length);
  return since(terms, offset, NULL);
}

static gp_text unpadded(gp_xml_terms *t, gp_text value) {
  const gp_text trimmed = gp_xml_trimmed(value);
  if (trimmed.length < value.length)
    gp_xml_tolerate(t->report, GP_XML_PADDED_VALUE, value);
  return trimmed;
}

static gp_text resolved(gp_xml_terms *t, gp_xml_term base, gp_text reference) {
  if (gp_iri_scheme_length(reference) > 0)
    return reference;
  t->scratch.length = 0;
  gp_iri_resolve(&t->scratch, gp_xml_text(t, base), reference);
  return gp_buffer_text(&t->scratch);
}

gp_xml_term gp_xml_base(gp_xml_terms *terms, gp_xml_term outer, gp_text reference) {
  return gp_xml_push(terms, resolved(terms, outer, unpadded(terms, reference)));
}

static bool is_language(gp_text tag) {
  bool first = true;
  for (size_t i = 0; i < tag.length; i++) {
    const char c = tag.bytes[i];
    if (c == '-' && i > 0 && i + 1 < tag.length && tag.bytes[i - 1] != '-')
      first = false;
    else if (!(first ? gp_is_letter(c) : gp_is_alphanumeric(c)))
      return false;
  }
  return true;
}

gp_xml_term gp_xml_language(gp_xml_terms *terms, gp_text tag) {
  gp_xml_term language = gp_xml_push(terms, unpadded(terms, tag));
  for (size_t i = language.offset; i < terms->stack.length; i++) {
    if (terms->stack.bytes[i] == '_') {
      terms->stack.bytes[i] = '-';
      gp_xml_tolerate(terms->report, GP_XML_UNDERSCORE_IN_LANGUAGE, tag);
    }
  }
  if (!is_language(gp_xml_text(terms, language)))
    language.flaw = "xml:lang holds no language tag, such as en-GB";
  return language;
}

/* Only a character that no IRI may hold is spelled with an escape. */
static gp_xml_term spell_iri(gp_xml_terms *t, gp_text iri) {
  const size_t offset = t->stack.length;
  gp_spell_iri(&t->stack, iri);
  const bool escaped = t->stack.length - offset > iri.length + 2;
  return since(t, offset,
               escaped ? "an IRI holds a space or another character that must be written with %"
                       : NULL);
}

gp_xml_term gp_xml_iri(gp_xml_terms *terms, gp_xml_term base, gp_text reference) {
  return spell_iri(terms, resolved(terms, base, unpadded(terms, reference)));
}

gp_xml_term gp_xml_name_iri(gp_xml_terms *terms, gp_xml_term base, const gp_xml_name *name) {
  const gp_text space = unpadded(terms, name->space);
  terms->scratch.length = 0;
  if (gp_iri_scheme_length(space) == 0)
    gp_xml_tolerate(terms->report, GP_XML_RELATIVE_NAMESPACE, space);
  gp_iri_resolve(&terms->scratch, gp_xml_text(terms, base), space);
  gp_buffer_add(&terms->scratch, name->local.bytes, name->local.length);
  return spell_iri(terms, gp_buffer_text(&terms->scratch));
}

static void check_unique(gp_xml_terms *t, gp_text iri, gp_text id) {
  if (t->report->warned >> GP_XML_REPEATED_ID & 1)
    return;
  if (gp_term_set_find(&t->ids, iri) != GP_NONE)
    gp_xml_tolerate(t->report, GP_XML_REPEATED_ID, id);
  else if (t->report->reader->strict || t->ids.count < MAX_REMEMBERED_IDS)
    gp_term_set_add(&t->ids, iri);
}

gp_xml_term gp_xml_id_iri(gp_xml_terms *terms, gp_xml_term base, gp_text id) {
  id = unpadded(terms, id);
  if (!gp_xml_is_ncname(id))
    gp_xml_tolerate(terms->report, GP_XML_ODD_ID, id);
  resolved(terms, base, gp_text_of("#"));
  gp_buffer_add(&terms->scratch, id.bytes, id.length);
  check_unique(terms, gp_buffer_text(&terms->scratch), id);
  gp_xml_term iri = spell_iri(terms, gp_buffer_text(&terms->scratch));
  if (memchr(id.bytes, '#', id.length))
    iri.flaw = "an rdf:ID holds #; an IRI belongs in rdf:about";
  return iri;
}

static void add_number(gp_buffer *out, const char *before, uint64_t number, const char *after) {
  char digits[24];
  snprintf(digits, sizeof digits, "%" PRIu64, number);
  gp_buffer_add_string(out, before);
  gp_buffer_add_string(out, digits);
  gp_buffer_add_string(out, after);
}

gp_xml_term gp_xml_member_iri(gp_xml_terms *terms, uint64_t number) {
  const size_t offset = terms->stack.length;
  add_number(&terms->stack, "<" GP_RDF_NAMESPACE "_", number, ">");
  return since(terms, offset, NULL);
}

gp_xml_term gp_xml_anonymous(gp_xml_terms *terms, uint64_t number) {
  const size_t offset = terms->stack.length;
  add_number(&terms->stack, terms->report->reader->document.anonymous_prefix, number, "");
  return since(terms, offset, NULL);
}

/* For a label that is no XML name, or that an earlier document of the file may have used. */
static void add_escaped_label(gp_xml_terms *t, gp_text label) {
  add_number(&t->stack, t->report->reader->document.anonymous_prefix, t->document, "_");
  for (size_t i = 0; i < label.length; i++) {
    if (gp_is_alphanumeric(label.bytes[i]))
      gp_buffer_add(&t->stack, &label.bytes[i], 1);
    else
      add_number(&t->stack, "_", (unsigned char)label.bytes[i], "_");
  }
}

gp_xml_term gp_xml_labelled(gp_xml_terms *terms, gp_text label) {
  const gp_document *d = &terms->report->reader->document;
  const size_t offset = terms->stack.length;
  label = unpadded(terms, label);
  const bool valid = gp_xml_is_ncname(label);
  if (label.length == 0)
    gp_xml_fault(terms->report, "an rdf:nodeID is empty");
  if (!valid)
    gp_xml_tolerate(terms->report, GP_XML_ODD_ID, label);
  if (!valid || terms->document > 0) {
    add_escaped_label(terms, label);
  } else {
    const bool dotted = label.bytes[label.length - 1] == '.'; /* invalid in N-Triples */
    gp_buffer_add_string(&terms->stack, dotted ? d->anonymous_prefix : d->label_prefix);
    gp_buffer_add(&terms->stack, label.bytes, label.length);
    gp_buffer_add_string(&terms->stack, dotted ? "_" : "");
  }
  return since(terms, offset, NULL);
}

gp_xml_term gp_xml_literal(gp_xml_terms *terms, gp_text lexical, gp_xml_term datatype,
                           gp_xml_term language) {
  gp_buffer *stack = &terms->stack;
  const size_t offset = stack->length;
  gp_spell_string(stack, lexical);
  /* After this the stack does not move, so it can be copied from. */
  if (!gp_buffer_reserve(stack, datatype.length + language.length + 2))
    return since(terms, offset, NULL);
  const gp_text type = gp_xml_text(terms, datatype);
  const bool tagged = gp_xml_is(type, "<" GP_RDF_NAMESPACE "langString>");
  if (language.length > 0 && (type.length == 0 || tagged)) {
    gp_spell_language(stack, gp_xml_text(terms, language));
    return since(terms, offset, language.flaw);
  }
  if (type.length > 0 && !gp_xml_is(type, GP_XSD_STRING)) {
    gp_buffer_add(stack, "^^", 2);
    gp_buffer_add(stack, type.bytes, type.length);
  }
  return since(terms, offset, tagged ? "an rdf:langString has no xml:lang" : datatype.flaw);
}
