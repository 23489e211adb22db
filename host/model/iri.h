/* IRI references, unescaped and without their angle brackets. */
#ifndef GPART_HOST_MODEL_IRI_H
#define GPART_HOST_MODEL_IRI_H

#include "host/containers/buffer.h"
#include "host/model/utf8.h"

/* The length of the scheme with its colon, or 0 for a relative reference. */
static inline size_t gp_iri_scheme_length(gp_text iri) {
  if (gp_text_starts_with(iri, "http:"))
    return 5;
  if (iri.length == 0 || !gp_is_letter(iri.bytes[0]))
    return 0;
  for (size_t i = 1; i < iri.length; i++) {
    const char c = iri.bytes[i];
    if (!gp_is_alphanumeric(c) && c != '+' && c != '-' && c != '.')
      return c == ':' ? i + 1 : 0;
  }
  return 0;
}

/* Appends the reference resolved against an absolute base, by RFC 3986 section 5.2. One that has a
 * scheme is kept as it is, since RDF compares IRIs as strings. Neither may lie within `out`. */
void gp_iri_resolve(gp_buffer *out, gp_text base, gp_text reference);

/* Appends the file: IRI of a path. */
gpart_status gp_iri_of_path(gp_buffer *out, const char *path);

#endif
