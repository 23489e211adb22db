#include "io/quote.h"

#include <string.h>

enum { TERM_BYTES = GP_QUOTE_BYTES / 4 - 8 };

static void append(gp_quote *quote, gp_text text, size_t most) {
  char *out = quote->text + strlen(quote->text);
  if (out != quote->text)
    *out++ = ' ';
  size_t length = text.length < most ? text.length : most;
  while (length > 0 && length < text.length && (text.bytes[length] & 0xC0) == 0x80)
    length--; /* not inside a UTF-8 character */
  for (size_t i = 0; i < length; i++) {
    out[i] = text.bytes[i];
    if ((unsigned char)out[i] < ' ' || out[i] == 0x7F)
      out[i] = '?';
  }
  if (length < text.length)
    memcpy(out + length, "...", sizeof "...");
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
