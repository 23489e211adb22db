/* The functions on terms, dates and times, and the choice among all functions. */
#include "host/model/iri.h"
#include "host/model/spelling.h"
#include "query/values/datatypes.h"
#include "query/values/evaluator.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <xxhash.h>

static gp_text copy(gp_evaluator *e, const char *string) {
  return gp_scratch_copy(&e->scratch, gp_text_of(string));
}

static uint64_t random_bits(gp_evaluator *e) {
  const uint64_t position[] = {e->serial, e->random++};
  return XXH64(position, sizeof position, e->environment->nonce);
}

/* Version 4 of RFC 4122. */
static gp_value make_uuid(gp_evaluator *e, gp_value_kind kind) {
  const uint64_t high = random_bits(e), low = random_bits(e);
  char text[64];
  snprintf(text, sizeof text,
           "%s%08" PRIx64 "-%04" PRIx64 "-4%03" PRIx64 "-%04" PRIx64 "-%012" PRIx64,
           kind == GP_VALUE_IRI ? "urn:uuid:" : "", high >> 32, high >> 16 & 0xFFFF, high & 0xFFF,
           low >> 50 | 0x8000, low & 0xFFFFFFFFFFFF);
  return gp_text_value(kind, copy(e, text));
}

/* The label holds the name itself, so nothing has to be remembered. */
static gp_value make_blank(gp_evaluator *e, const gp_value *name) {
  if (name && name->kind != GP_VALUE_STRING)
    return gp_error_value();
  char text[64];
  snprintf(text, sizeof text, "_:e%" PRIx64 "_%" PRIx32 "_%" PRIx64, e->environment->nonce,
           e->serial, name ? e->solution : ++e->names);
  gp_buffer *out = gp_start_text(e);
  gp_buffer_add_string(out, text);
  for (size_t i = 0; name && i < name->text.length; i++) {
    snprintf(text, sizeof text, "%s%02x", i ? "" : "_", (unsigned char)name->text.bytes[i]);
    gp_buffer_add_string(out, text);
  }
  return gp_text_value(GP_VALUE_BLANK, gp_finish_text(e));
}

static gp_value make_iri(gp_evaluator *e, const gp_value *a) {
  if (a->kind != GP_VALUE_STRING)
    return a->kind == GP_VALUE_IRI ? *a : gp_error_value();
  for (size_t i = 0; i < a->text.length; i++)
    if (gp_is_ascii(a->text.bytes[i]) && !gp_plain_in_iri((unsigned char)a->text.bytes[i]))
      return gp_error_value();
  if (gp_iri_scheme_length(a->text))
    return gp_text_value(GP_VALUE_IRI, a->text);
  const gp_text base = e->environment->query->base;
  if (base.length == 0)
    return gp_error_value();
  gp_iri_resolve(gp_start_text(e), base, a->text);
  return gp_text_value(GP_VALUE_IRI, gp_finish_text(e));
}

static bool is_language_tag(gp_text tag) {
  bool first_part = true;
  for (size_t i = 0; i < tag.length; i++) {
    const char c = tag.bytes[i];
    if (c == '-' && i > 0 && i + 1 < tag.length && tag.bytes[i - 1] != '-')
      first_part = false;
    else if (first_part ? !gp_is_letter(c) : !gp_is_alphanumeric(c))
      return false;
  }
  return tag.length > 0;
}

static gp_value make_tagged(gp_evaluator *e, const gp_value *string, const gp_value *tag) {
  if (string->kind != GP_VALUE_STRING || tag->kind != GP_VALUE_STRING ||
      !is_language_tag(tag->text))
    return gp_error_value();
  gp_value value = gp_text_value(GP_VALUE_TAGGED, string->text);
  value.suffix = gp_change_case(e, tag, false).text;
  return value.suffix.bytes ? value : gp_error_value();
}

static gp_value make_typed(gp_evaluator *e, const gp_value *string, const gp_value *datatype) {
  const gp_text needs_tag = gp_value_datatype(&(gp_value){.kind = GP_VALUE_TAGGED});
  if (string->kind != GP_VALUE_STRING || datatype->kind != GP_VALUE_IRI ||
      gp_text_equal(datatype->text, needs_tag))
    return gp_error_value();
  return gp_typed_value(&e->scratch, string->text, datatype->text);
}

static gp_value now(const gp_evaluator *e) {
  const struct timespec time = e->environment->now;
  return (gp_value){.kind = GP_VALUE_DATE_TIME,
                    .term = GP_NONE,
                    .moment = {time.tv_sec, time.tv_nsec * 1000000000LL, 0, true}};
}

static gp_value zone_as_duration(gp_evaluator *e, int zone) {
  char text[48];
  char *at = text + sprintf(text, "%sPT%s", zone < 0 ? "-" : "", zone ? "" : "0S");
  if (abs(zone) >= 60)
    at += sprintf(at, "%dH", abs(zone) / 60);
  if (zone % 60)
    sprintf(at, "%dM", abs(zone) % 60);
  return gp_typed_value(&e->scratch, copy(e, text), gp_text_of(GP_XSD_NAMESPACE "dayTimeDuration"));
}

static gp_value zone_as_written(gp_evaluator *e, const gp_value *a) {
  const gp_text text = gp_value_lexical(&e->scratch, a);
  if (!text.bytes)
    return gp_error_value();
  const size_t length = !a->moment.zoned                     ? 0
                        : text.bytes[text.length - 1] == 'Z' ? 1
                                                             : strlen("+00:00");
  return gp_text_value(GP_VALUE_STRING, gp_text_after(text, text.length - length));
}

static gp_value part_of_moment(gp_evaluator *e, gp_function function, const gp_value *a) {
  if (!gp_value_is_moment(a))
    return gp_error_value();
  const gp_calendar c = gp_moment_calendar(a->moment);
  gp_decimal seconds;
  switch (function) {
  case GP_FN_YEAR:
    return gp_integer_value(c.year);
  case GP_FN_MONTH:
    return gp_integer_value(c.month);
  case GP_FN_DAY:
    return gp_integer_value(c.day);
  case GP_FN_HOURS:
    return gp_integer_value(c.hour);
  case GP_FN_MINUTES:
    return gp_integer_value(c.minute);
  case GP_FN_SECONDS:
    gp_decimal_of(a->moment.fraction, -GP_SECOND_PLACES, &seconds);
    gp_decimal_add(seconds, (gp_decimal){c.second, 0}, &seconds);
    return gp_short_decimal(&e->scratch, seconds);
  case GP_FN_TIMEZONE:
    return a->moment.zoned ? zone_as_duration(e, a->moment.zone) : gp_error_value();
  default:
    return zone_as_written(e, a);
  }
}

static gp_value apply_to_strings(gp_evaluator *e, gp_function function,
                                 const gp_value *const a[4]) {
  if (!gp_value_is_string(a[0]))
    return gp_error_value();
  switch (function) {
  case GP_FN_STRLEN:
    return gp_string_length(a[0]);
  case GP_FN_SUBSTR:
    return gp_substring(a[0], a[1], a[2]);
  case GP_FN_UCASE:
  case GP_FN_LCASE:
    return gp_change_case(e, a[0], function == GP_FN_UCASE);
  case GP_FN_ENCODE_FOR_URI:
    return gp_encode_for_uri(e, a[0]);
  case GP_FN_LANGMATCHES:
    return gp_language_matches(a[0], a[1]);
  case GP_FN_REGEX:
    return gp_regex_matches(e, a[0], a[1], a[2]);
  case GP_FN_REPLACE:
    return gp_regex_replace(e, a[0], a[1], a[2], a[3]);
  case GP_FN_MD5:
  case GP_FN_SHA1:
  case GP_FN_SHA256:
  case GP_FN_SHA384:
  case GP_FN_SHA512:
    return gp_digest(e, function, a[0]);
  default:
    return gp_search_string(function, a[0], a[1]);
  }
}

static gp_value apply_to_terms(gp_evaluator *e, gp_function function, const gp_value *const a[4]) {
  const gp_value_kind kind = a[0]->kind;
  const bool literal = gp_value_is_literal(a[0]);
  switch (function) {
  case GP_FN_STR:
    if (kind == GP_VALUE_STRING)
      return *a[0];
    return kind == GP_VALUE_BLANK
               ? gp_error_value()
               : gp_text_value(GP_VALUE_STRING, gp_value_lexical(&e->scratch, a[0]));
  case GP_FN_LANG:
    return literal ? gp_text_value(GP_VALUE_STRING,
                                   kind == GP_VALUE_TAGGED ? a[0]->suffix : gp_text_of(""))
                   : gp_error_value();
  case GP_FN_DATATYPE:
    return literal ? gp_text_value(GP_VALUE_IRI, gp_value_datatype(a[0])) : gp_error_value();
  case GP_FN_IRI:
    return make_iri(e, a[0]);
  case GP_FN_STRLANG:
    return make_tagged(e, a[0], a[1]);
  case GP_FN_STRDT:
    return make_typed(e, a[0], a[1]);
  case GP_FN_ISIRI:
    return gp_boolean_value(kind == GP_VALUE_IRI);
  case GP_FN_ISBLANK:
    return gp_boolean_value(kind == GP_VALUE_BLANK);
  case GP_FN_ISLITERAL:
    return gp_boolean_value(literal);
  case GP_FN_ISNUMERIC:
    return gp_boolean_value(gp_value_is_number(a[0]) || kind == GP_VALUE_LONG_NUMBER);
  default:
    return apply_to_strings(e, function, a);
  }
}

gp_value gp_apply(gp_evaluator *e, gp_function function, const gp_value *const arguments[4]) {
  switch (function) {
  case GP_FN_ADD:
  case GP_FN_SUBTRACT:
  case GP_FN_MULTIPLY:
  case GP_FN_DIVIDE:
    return gp_arithmetic(function, arguments[0], arguments[1]);
  case GP_FN_PLUS:
  case GP_FN_NEGATE:
  case GP_FN_ABS:
  case GP_FN_CEIL:
  case GP_FN_FLOOR:
  case GP_FN_ROUND:
    return gp_unary_arithmetic(&e->scratch, function, arguments[0]);
  case GP_FN_YEAR:
  case GP_FN_MONTH:
  case GP_FN_DAY:
  case GP_FN_HOURS:
  case GP_FN_MINUTES:
  case GP_FN_SECONDS:
  case GP_FN_TIMEZONE:
  case GP_FN_TZ:
    return part_of_moment(e, function, arguments[0]);
  case GP_FN_NOW:
    return now(e);
  case GP_FN_RAND:
    return gp_real_value(GP_VALUE_DOUBLE, (double)(random_bits(e) >> 11) * 0x1p-53);
  case GP_FN_UUID:
    return make_uuid(e, GP_VALUE_IRI);
  case GP_FN_STRUUID:
    return make_uuid(e, GP_VALUE_STRING);
  case GP_FN_BNODE:
    return make_blank(e, arguments[0]);
  default:
    return apply_to_terms(e, function, arguments);
  }
}
