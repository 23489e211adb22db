#include "io/file/quote.h"

#include "host/model/utf8.h"

#include <string.h>

enum { TERM_BYTES = GP_QUOTE_BYTES / 4 - 8 };

/* The length of the UTF-8 character at `at`, or 0 if it is malformed or a control character. */
static size_t printable_length(const char *at, size_t left) {
  uint32_t code = 0;
  const size_t length = gp_utf8_decode(at, left, &code);
  return code < ' ' || (code >= 0x7F && code < 0xA0) ? 0 : length;
}

/* Takes at most 7 bytes more than `most`. */
static void append(gp_quote *quote, gp_text text, size_t most) {
  char *out = quote->text + strlen(quote->text);
  if (out != quote->text)
    *out++ = ' ';
  size_t at = 0;
  while (at < text.length && at < most) {
    const size_t length = printable_length(text.bytes + at, text.length - at);
    memcpy(out + at, text.bytes + at, length);
    if (length == 0)
      out[at++] = '?';
    at += length;
  }
  if (at < text.length)
    memcpy(out + at, "...", sizeof "...");
}

gp_quote gp_quote_text(gp_text text) {
  gp_quote quote = {""};
  append(&quote, text, GP_QUOTE_BYTES / 2);
  return quote;
}

gp_quote gp_quote_term(const gp_terms *terms, uint32_t term) {
  return gp_quote_text(gp_term_text(terms, term));
}

gp_quote gp_quote_triple(const gp_terms *terms, gp_spo triple, uint32_t name) {
  const uint32_t ids[] = {triple.subject, triple.predicate, triple.object, name};
  gp_quote quote = {""};
  for (size_t i = 0; i < 4 && ids[i] != GP_NONE; i++)
    append(&quote, gp_term_text(terms, ids[i]), TERM_BYTES);
  return quote;
}
