#include "query/values/cast.h"

#include "query/values/datatypes.h"
#include "query/values/operators.h"

#include <math.h>

/* The same value, to be spelt canonically. */
static gp_value respelt(gp_value value) {
  value.term = GP_NONE;
  value.text = value.suffix = (gp_text){0};
  return value;
}

static gp_text number_as_string(gp_scratch *scratch, const gp_value *value) {
  gp_decimal number;
  if (gp_value_is_exact(value))
    return gp_short_decimal(scratch, value->exact).text;
  if (value->real == 0)
    return gp_text_of(signbit(value->real) ? "-0" : "0");
  if (fabs(value->real) >= 1e-6 && fabs(value->real) < 1e6 &&
      gp_decimal_of_real(value->real, value->kind == GP_VALUE_FLOAT, &number))
    return gp_short_decimal(scratch, number).text;
  const gp_value canonical = respelt(*value);
  return gp_value_lexical(scratch, &canonical);
}

static gp_value to_string(gp_scratch *scratch, const gp_value *value) {
  if (gp_value_is_number(value))
    return gp_text_value(GP_VALUE_STRING, number_as_string(scratch, value));
  const bool known = value->kind == GP_VALUE_BOOLEAN || gp_value_is_moment(value);
  const gp_value source = known ? respelt(*value) : *value;
  return gp_text_value(GP_VALUE_STRING, gp_value_lexical(scratch, &source));
}

static bool is_space(char c) {
  return c == ' ' || c == '\t' || c == '\n' || c == '\r';
}

static gp_value from_string(gp_scratch *scratch, gp_text text, gp_text datatype) {
  while (text.length > 0 && is_space(text.bytes[0]))
    text = gp_text_after(text, 1);
  while (text.length > 0 && is_space(text.bytes[text.length - 1]))
    text.length--;
  const gp_value value = gp_typed_value(scratch, text, datatype);
  return value.kind == gp_datatype_kind(datatype) ? respelt(value) : gp_error_value();
}

static gp_value from_number(const gp_value *value, gp_value_kind kind) {
  if (kind == GP_VALUE_BOOLEAN)
    return gp_boolean_value(gp_effective_truth(value) == GP_IS_TRUE);
  if (kind == GP_VALUE_FLOAT || kind == GP_VALUE_DOUBLE)
    return gp_real_value(kind, gp_value_real(value, kind == GP_VALUE_FLOAT));
  if (gp_value_is_exact(value))
    return gp_exact_value(kind, kind == GP_VALUE_INTEGER
                                    ? gp_decimal_round(value->exact, GP_TOWARD_ZERO)
                                    : value->exact);
  if (value->kind == GP_VALUE_LONG_NUMBER || !(fabs(value->real) < 1e38))
    return gp_error_value();
  if (kind == GP_VALUE_INTEGER)
    return gp_integer_value((__int128)value->real);
  gp_decimal number;
  return gp_decimal_of_real(value->real, value->kind == GP_VALUE_FLOAT, &number)
             ? gp_exact_value(kind, number)
             : gp_error_value();
}

static gp_value from_moment(const gp_value *value, gp_value_kind kind) {
  gp_value result = respelt(*value);
  result.kind = kind;
  if (kind == GP_VALUE_DATE) {
    const gp_calendar c = gp_moment_calendar(value->moment);
    result.moment.seconds -= (c.hour * 60LL + c.minute) * 60 + c.second;
    result.moment.fraction = 0;
  }
  return result;
}

static gp_value convert(gp_scratch *scratch, const gp_value *value, gp_value_kind kind,
                        gp_text datatype) {
  if (kind == GP_VALUE_STRING)
    return to_string(scratch, value);
  if (value->kind == GP_VALUE_STRING)
    return from_string(scratch, value->text, datatype);
  if (kind == GP_VALUE_DATE_TIME || kind == GP_VALUE_DATE)
    return gp_value_is_moment(value) ? from_moment(value, kind) : gp_error_value();
  if (value->kind == GP_VALUE_BOOLEAN) {
    const gp_value number = gp_integer_value(value->truth);
    return from_number(&number, kind);
  }
  return gp_value_is_number(value) || value->kind == GP_VALUE_LONG_NUMBER ? from_number(value, kind)
                                                                          : gp_error_value();
}

gp_value gp_cast(gp_scratch *scratch, const gp_value *value, gp_text datatype) {
  const gp_value_kind kind = gp_datatype_kind(datatype);
  if (kind == GP_VALUE_OTHER || value->kind <= GP_VALUE_BLANK)
    return gp_error_value();
  const gp_value result = convert(scratch, value, kind, datatype);
  if (result.kind != GP_VALUE_INTEGER || gp_text_equal(datatype, gp_value_datatype(&result)))
    return result;
  /* A derived integer type has a range to check. */
  const gp_value derived = gp_typed_value(scratch, gp_value_lexical(scratch, &result), datatype);
  return derived.kind == kind ? derived : gp_error_value();
}
