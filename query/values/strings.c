/* Functions whose first argument is a string, with or without a language. */
#include "host/model/utf8.h"
#include "query/values/evaluator.h"

#include <math.h>

static bool starts_character(char byte) {
  return (byte & 0xC0) != 0x80;
}

gp_value gp_string_length(const gp_value *string) {
  size_t count = 0;
  for (size_t i = 0; i < string->text.length; i++)
    count += starts_character(string->text.bytes[i]);
  return gp_integer_value(count);
}

/* Where the character at a position, counted from 1, starts. */
static size_t offset_of(gp_text text, double position) {
  size_t count = 0;
  for (size_t i = 0; i < text.length; i++)
    if (starts_character(text.bytes[i]) && (double)++count >= position)
      return i;
  return text.length;
}

gp_value gp_substring(const gp_value *string, const gp_value *start, const gp_value *length) {
  if (!gp_value_is_number(start) || (length && !gp_value_is_number(length)))
    return gp_error_value();
  const double first = gp_round_real(gp_value_real(start, false));
  const double end = length ? first + gp_round_real(gp_value_real(length, false)) : INFINITY;
  if (!(first < end))
    return gp_string_like(string, gp_text_of(""));
  const gp_text head = {string->text.bytes, offset_of(string->text, end)};
  return gp_string_like(string, gp_text_after(head, offset_of(head, first)));
}

gp_value gp_search_string(gp_function function, const gp_value *string, const gp_value *part) {
  if (part->kind != GP_VALUE_STRING &&
      (part->kind != string->kind || !gp_text_equal(string->suffix, part->suffix)))
    return gp_error_value();
  const gp_text text = string->text, sought = part->text;
  if (function == GP_FN_STRSTARTS || function == GP_FN_STRENDS)
    return gp_boolean_value(
        text.length >= sought.length &&
        memcmp(text.bytes + (function == GP_FN_STRENDS ? text.length - sought.length : 0),
               sought.bytes, sought.length) == 0);
  const char *found = memmem(text.bytes, text.length, sought.bytes, sought.length);
  if (function == GP_FN_CONTAINS)
    return gp_boolean_value(found != NULL);
  if (!found)
    return gp_text_value(GP_VALUE_STRING, gp_text_of(""));
  const size_t before = (size_t)(found - text.bytes);
  return gp_string_like(string, function == GP_FN_STRBEFORE
                                    ? (gp_text){text.bytes, before}
                                    : gp_text_after(text, before + sought.length));
}

gp_value gp_encode_for_uri(gp_evaluator *e, const gp_value *string) {
  static const char hex[] = "0123456789ABCDEF";
  gp_buffer *out = gp_start_text(e);
  for (size_t i = 0; i < string->text.length; i++) {
    const char c = string->text.bytes[i];
    if (gp_is_alphanumeric(c) || c == '-' || c == '_' || c == '.' || c == '~')
      gp_buffer_add(out, &c, 1);
    else
      gp_buffer_add(out, (char[]){'%', hex[(unsigned char)c >> 4], hex[c & 15]}, 3);
  }
  return gp_text_value(GP_VALUE_STRING, gp_finish_text(e));
}

static int folded(char c) {
  return gp_is_letter(c) ? c | 0x20 : c;
}

/* Basic filtering, by section 3.3.1 of RFC 4647. */
gp_value gp_language_matches(const gp_value *tag, const gp_value *range) {
  if (tag->kind != GP_VALUE_STRING || range->kind != GP_VALUE_STRING)
    return gp_error_value();
  const gp_text have = tag->text, want = range->text;
  if (gp_text_equal(want, gp_text_of("*")))
    return gp_boolean_value(have.length > 0);
  bool matches =
      have.length == want.length || (have.length > want.length && have.bytes[want.length] == '-');
  for (size_t i = 0; matches && i < want.length; i++)
    matches = folded(have.bytes[i]) == folded(want.bytes[i]);
  return gp_boolean_value(matches);
}
