/* Pieces of canonical spellings (host/model/spelling.h), written under each format's rules. */
#ifndef GPART_QUERY_RESULTS_ESCAPE_H
#define GPART_QUERY_RESULTS_ESCAPE_H

#include "host/containers/buffer.h"

typedef struct {
  gp_buffer buffer;
  bool guarded; /* a terminal may show it, so no control character of the data is written raw */
} gp_results_out;

static inline void gp_put_string(gp_results_out *out, const char *string) {
  gp_buffer_add(&out->buffer, string, strlen(string));
}

static inline void gp_put_text(gp_results_out *out, gp_text text) {
  gp_buffer_add(&out->buffer, text.bytes, text.length);
}

/* The pieces are still escaped. Those that the term lacks have NULL `bytes`. */
typedef struct {
  char kind; /* '<', '_' or '"' */
  gp_text value, language, datatype;
} gp_term_pieces;

/* The spelling comes from gp_query_text(). */
static inline gp_term_pieces gp_term_pieces_of(gp_text spelling) {
  const char *bytes = spelling.bytes, *last = bytes + spelling.length - 1;
  if (*bytes == '_')
    return (gp_term_pieces){'_', .value = gp_text_after(spelling, 2)};
  if (*bytes == '<' || *last == '"')
    return (gp_term_pieces){*bytes, .value = {bytes + 1, spelling.length - 2}};
  const char *quote = memrchr(bytes, '"', spelling.length);
  gp_term_pieces pieces = {'"', .value = {bytes + 1, (size_t)(quote - bytes) - 1}};
  if (quote[1] == '@')
    pieces.language = (gp_text){quote + 2, (size_t)(last - quote) - 1};
  else
    pieces.datatype = (gp_text){quote + 4, (size_t)(last - quote) - 4};
  return pieces;
}

void gp_put_guarded(gp_results_out *out, gp_text text);

/* For N-Triples, TSV and JSON, in all of which a canonical spelling's escapes are valid. */
static inline void gp_put_spelling(gp_results_out *out, gp_text text) {
  if (out->guarded)
    gp_put_guarded(out, text);
  else
    gp_put_text(out, text);
}

/* A whole field, quoted if it must be. CSV has no escapes, so a guarded one uses N-Triples'. */
void gp_put_csv(gp_results_out *out, gp_text text);
/* Character data or an attribute's value. It fails on a character that XML 1.0 cannot hold. */
void gp_put_xml(gp_results_out *out, gp_text text);

#endif
