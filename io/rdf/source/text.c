#include "io/rdf/source/text.h"

#include "host/model/iri.h"
#include "host/model/spelling.h"

gp_text gp_first_line(gp_text text) {
  size_t end = 0;
  while (end < text.length && !gp_is_line_end(text.bytes[end]))
    end++;
  end += gp_text_starts_with(gp_text_after(text, end), "\r\n") ? 2 : end < text.length;
  return (gp_text){text.bytes, end};
}

size_t gp_line_start(gp_text text, size_t at) {
  while (at > 0 && !gp_is_line_end(text.bytes[at - 1]))
    at--;
  return at;
}

gp_text gp_last_line(gp_text text) {
  const size_t crlf =
      text.length > 1 && text.bytes[text.length - 2] == '\r' && text.bytes[text.length - 1] == '\n';
  return gp_text_after(text, text.length ? gp_line_start(text, text.length - 1 - crlf) : 0);
}

uint64_t gp_count_lines(gp_text text) {
  uint64_t lines = 0;
  /* Sums of a byte each let the compiler count a whole vector at a step. */
  enum { STRETCH = 192 };
  size_t i = 0;
  for (; i + STRETCH <= text.length; i += STRETCH) {
    unsigned char found = 0;
    for (size_t j = 0; j < STRETCH; j++)
      found += text.bytes[i + j] == '\n';
    lines += found;
  }
  for (; i < text.length; i++)
    lines += text.bytes[i] == '\n';
  const char *end = text.bytes + text.length;
  for (const char *at = text.bytes; (at = memchr(at, '\r', (size_t)(end - at))); at++)
    lines += at + 1 == end || at[1] != '\n';
  return lines;
}

bool gp_is_address_line(gp_text line) {
  for (size_t i = 0; i < line.length; i++)
    if (gp_is_ascii(line.bytes[i]) && !gp_plain_in_iri((unsigned char)line.bytes[i]))
      return false;
  return gp_iri_scheme_length(line) > 0 &&
         gp_utf8_valid_length(line.bytes, line.length) == line.length;
}
