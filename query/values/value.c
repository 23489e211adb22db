#include "query/values/value.h"

#include "host/model/spelling.h"
#include "host/model/utf8.h"
#include "query/values/datatypes.h"

static gp_text unescape(gp_scratch *scratch, const char *start, const char *end) {
  gp_text rest = {start, (size_t)(end - start)};
  if (!memchr(start, '\\', rest.length))
    return rest;
  char *bytes = gp_scratch_alloc(scratch, rest.length + 4);
  size_t length = 0;
  while (bytes && rest.length > 0) {
    uint32_t code = 0;
    const size_t escape = rest.bytes[0] == '\\' ? gp_read_escape(rest, &code) : 0;
    if (escape)
      length += gp_utf8_encode(code, bytes + length);
    else
      bytes[length++] = rest.bytes[0];
    rest = gp_text_after(rest, escape ? escape : 1);
  }
  return (gp_text){bytes, length};
}

/* A datatype or tag holds no plain quotation mark, so the last one ends the lexical form. */
static gp_value read_literal(gp_scratch *scratch, const char *start, const char *end) {
  const char *quote = memrchr(start + 1, '"', (size_t)(end - start - 1));
  if (!quote)
    return gp_error_value();
  const gp_text lexical = unescape(scratch, start + 1, quote);
  if (end - quote > 4 && quote[1] == '^')
    return gp_typed_value(scratch, lexical, unescape(scratch, quote + 4, end - 1));
  if (quote + 1 == end)
    return gp_text_value(GP_VALUE_STRING, lexical);
  gp_value value = gp_text_value(GP_VALUE_TAGGED, lexical);
  value.suffix = (gp_text){quote + 2, (size_t)(end - quote - 2)};
  return value;
}

gp_value gp_value_of_term(gp_scratch *scratch, const gp_query_terms *terms, uint32_t term) {
  const gp_text text = term == GP_NONE ? (gp_text){0} : gp_query_text(terms, term);
  if (text.length < 2)
    return gp_error_value();
  const char *start = text.bytes, *end = start + text.length;
  gp_value value = *start == '"' ? read_literal(scratch, start, end)
                   : *start == '<'
                       ? gp_text_value(GP_VALUE_IRI, unescape(scratch, start + 1, end - 1))
                       : gp_text_value(GP_VALUE_BLANK, text);
  value.term = term;
  return value;
}

gp_text gp_value_lexical(gp_scratch *scratch, const gp_value *value) {
  if (value->text.bytes || value->kind == GP_VALUE_ERROR)
    return value->text;
  if (value->kind == GP_VALUE_BOOLEAN)
    return gp_text_of(value->truth ? "true" : "false");
  char text[GP_MOMENT_BYTES];
  size_t length = gp_value_is_exact(value) ? gp_decimal_print(value->exact, text)
                  : gp_value_is_number(value)
                      ? gp_real_print(value->real, value->kind == GP_VALUE_FLOAT, text)
                      : gp_moment_print(value->moment, value->kind == GP_VALUE_DATE_TIME, text);
  if (value->kind == GP_VALUE_DECIMAL && value->exact.scale == 0) {
    text[length++] = '.';
    text[length++] = '0';
  }
  return gp_scratch_copy(scratch, (gp_text){text, length});
}

static bool spell(gp_scratch *scratch, gp_buffer *out, const gp_value *value) {
  if (value->kind == GP_VALUE_BLANK)
    return gp_buffer_add(out, value->text.bytes, value->text.length);
  if (value->kind == GP_VALUE_IRI)
    return gp_spell_iri(out, value->text);
  const gp_text lexical = gp_value_lexical(scratch, value);
  if (!lexical.bytes || !gp_spell_string(out, lexical))
    return false;
  if (value->kind == GP_VALUE_TAGGED)
    gp_spell_language(out, value->suffix);
  return gp_value_is_string(value) || gp_spell_datatype(out, gp_value_datatype(value));
}

uint32_t gp_term_of_value(gp_scratch *scratch, gp_query_terms *terms, gp_buffer *spelling,
                          const gp_value *value) {
  if (value->kind == GP_VALUE_ERROR)
    return GP_NONE;
  if (value->term != GP_NONE)
    return value->term;
  spelling->length = 0;
  if (!spell(scratch, spelling, value) || scratch->ctx->status != GPART_OK)
    return GP_NONE;
  return gp_query_term(terms, gp_buffer_text(spelling));
}
