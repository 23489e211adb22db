/* The one spelling of each term: N-Triples with the fewest escapes that leave no ASCII control
 * character, no xsd:string, and language tags in lower case. Lexical forms are never changed.
 *
 * The functions take unescaped UTF-8 and append to `out`. They join a pair of surrogates, as a pair
 * of \u escapes leaves it, into one character, and return false on any other invalid UTF-8. */
#ifndef GPART_HOST_MODEL_SPELLING_H
#define GPART_HOST_MODEL_SPELLING_H

#include "host/containers/buffer.h"

#define GP_XSD_NAMESPACE "http://www.w3.org/2001/XMLSchema#"
#define GP_XSD_STRING "<" GP_XSD_NAMESPACE "string>"

/* Whether a byte is ASCII that stands for itself in an IRI. It has no branches, so that loops over
 * it can be vectorised. */
static inline bool gp_plain_in_iri(unsigned char c) {
  return (c > ' ') & (c < 0x7F) & (c != '<') & (c != '>') & (c != '"') & (c != '{') & (c != '}') &
         (c != '|') & (c != '^') & (c != '`') & (c != '\\');
}

/* The same for a string. */
static inline bool gp_plain_in_string(unsigned char c) {
  return (c >= ' ') & (c < 0x7F) & (c != '"') & (c != '\\');
}

/* <iri> */
bool gp_spell_iri(gp_buffer *out, gp_text iri);
/* "lexical form" */
bool gp_spell_string(gp_buffer *out, gp_text lexical);
/* One character of a string; `code` is a scalar value. */
void gp_spell_character(gp_buffer *out, uint32_t code);
/* @tag, after a string. */
void gp_spell_language(gp_buffer *out, gp_text tag);
/* ^^<iri>, after a string, or nothing for xsd:string. */
bool gp_spell_datatype(gp_buffer *out, gp_text iri);

/* Reads the string escape (\n, \u00E9, ...) that starts `text`. Returns its length, or 0 if there
 * is none. The code point may be no scalar value. */
size_t gp_read_escape(gp_text text, uint32_t *code);

#endif
