#include "io/rdf/source/text.h"

#include "host/model/utf8.h"

gp_text gp_first_line(gp_text text) {
  size_t end = 0;
  while (end < text.length && !gp_is_line_end(text.bytes[end]))
    end++;
  end += gp_text_starts_with(gp_text_after(text, end), "\r\n") ? 2 : end < text.length;
  return (gp_text){text.bytes, end};
}

uint64_t gp_count_lines(gp_text text) {
  uint64_t lines = 0;
  for (size_t i = 0; i < text.length; i++)
    lines += text.bytes[i] == '\n';
  const char *end = text.bytes + text.length;
  for (const char *at = text.bytes; (at = memchr(at, '\r', (size_t)(end - at))); at++)
    lines += at + 1 == end || at[1] != '\n';
  return lines;
}
