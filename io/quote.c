#include "io/quote.h"

#include <string.h>

enum { TERM_BYTES = GP_QUOTE_BYTES / 4 - 8 };

/* The length of the UTF-8 character at `at`, or 0 if it is malformed or a control character. */
static size_t printable_length(const unsigned char *at, size_t left) {
  static const uint32_t least[] = {0, 0, 0xA0, 0x800, 0x10000};
  if (at[0] < 0xC0)
    return at[0] >= ' ' && at[0] < 0x7F;
  const size_t length = 2U + (at[0] >= 0xE0) + (at[0] >= 0xF0);
  uint32_t code = at[0] & (0xFFU >> length);
  for (size_t i = 1; i < length; i++) {
    if (i == left || (at[i] & 0xC0) != 0x80)
      return 0;
    code = code << 6 | (at[i] & 0x3FU);
  }
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return code >= least[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

/* Takes at most 7 bytes more than `most`. */
static void append(gp_quote *quote, gp_text text, size_t most) {
  char *out = quote->text + strlen(quote->text);
  if (out != quote->text)
    *out++ = ' ';
  size_t at = 0;
  while (at < text.length && at < most) {
    const size_t length =
        printable_length((const unsigned char *)text.bytes + at, text.length - at);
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
