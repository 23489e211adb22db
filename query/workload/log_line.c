#include "query/workload/log_line.h"

#include "host/model/utf8.h"

enum { MOST_DIGITS = 12 };

static bool is_blank(char c) {
  return c == ' ' || c == '\t';
}

static gp_text trimmed(gp_text text) {
  while (text.length > 0 && is_blank(*text.bytes))
    text = gp_text_after(text, 1);
  while (text.length > 0 && is_blank(text.bytes[text.length - 1]))
    text.length--;
  return text;
}

static uint64_t number_of(const char *digits, size_t length) {
  uint64_t number = 0;
  for (size_t i = 0; i < length; i++)
    number = 10 * number + (uint64_t)(digits[i] - '0');
  return number;
}

static uint64_t take_count(gp_text *line) {
  const gp_text text = *line;
  size_t digits = 0;
  while (digits < text.length && gp_is_digit(text.bytes[digits]))
    digits++;
  if (digits > 0 && digits <= MOST_DIGITS && digits < text.length &&
      (is_blank(text.bytes[digits]) || text.bytes[digits] == ',')) {
    *line = trimmed(gp_text_after(text, digits + 1));
    return number_of(text.bytes, digits);
  }
  for (digits = 0; digits < text.length && gp_is_digit(text.bytes[text.length - 1 - digits]);)
    digits++;
  if (digits == 0 || digits > MOST_DIGITS || digits == text.length ||
      text.bytes[text.length - 1 - digits] != '\t')
    return 1;
  const gp_text rest = trimmed((gp_text){text.bytes, text.length - digits});
  const char *word = rest.length >= 3 ? rest.bytes + rest.length - 3 : "   ";
  if (strncasecmp(word, "MIT", 3) == 0 || strncasecmp(word, "SET", 3) == 0)
    return 1; /* the number belongs to a LIMIT or an OFFSET */
  *line = rest;
  return number_of(text.bytes + text.length - digits, digits);
}

static int hex_value(char c) {
  return !gp_is_hexadecimal(c) ? -1 : gp_is_digit(c) ? c - '0' : (c | 0x20) - 'a' + 10;
}

static void decode(gp_text text, gp_buffer *out) {
  for (size_t i = 0; i < text.length; i++) {
    char c = text.bytes[i];
    if (c == '%' && i + 2 < text.length && hex_value(text.bytes[i + 1]) >= 0 &&
        hex_value(text.bytes[i + 2]) >= 0) {
      c = (char)(16 * hex_value(text.bytes[i + 1]) + hex_value(text.bytes[i + 2]));
      i += 2;
    } else if (c == '+') {
      c = ' ';
    }
    gp_buffer_add(out, &c, 1);
  }
}

/* The value of a request's `query`, or nothing. A plain query may mention one, within an IRI. */
static gp_text parameter_of(gp_text line) {
  for (const char *at = line.bytes, *end = at + line.length;
       (at = memmem(at, (size_t)(end - at), "query=", 6)); at += 6) {
    const size_t before = (size_t)(at - line.bytes);
    if ((before > 0 && !strchr("?& \"", at[-1])) || memchr(line.bytes, '<', before) ||
        memchr(line.bytes, '{', before))
      continue;
    gp_text value = {at + 6, 0};
    while (value.bytes + value.length < end && !strchr("& \t", value.bytes[value.length]))
      value.length++;
    return value;
  }
  return (gp_text){0};
}

/* A plain query has a brace and a space. An encoded one has %7B, or + in place of its spaces. */
static bool is_encoded(gp_text text) {
  const bool spaced = memchr(text.bytes, ' ', text.length);
  if (spaced && memchr(text.bytes, '{', text.length))
    return false;
  return memmem(text.bytes, text.length, "%7B", 3) || memmem(text.bytes, text.length, "%7b", 3) ||
         (!spaced && memchr(text.bytes, '+', text.length));
}

uint64_t gp_read_log_line(gp_text line, gp_buffer *query) {
  query->length = 0;
  line = trimmed(line);
  if (line.length == 0 || *line.bytes == '#')
    return 0;
  const uint64_t count = take_count(&line);
  const gp_text parameter = parameter_of(line);
  const char *tab = memchr(line.bytes, '\t', line.length); /* more columns may follow */
  const gp_text first = {line.bytes, tab ? (size_t)(tab - line.bytes) : line.length};
  if (parameter.bytes || is_encoded(first))
    decode(parameter.bytes ? parameter : first, query);
  else
    gp_buffer_add(query, line.bytes, line.length);
  return count;
}
