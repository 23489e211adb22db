#include "query/values/datatypes.h"
#include "query/values/operators.h"

#include <math.h>

typedef enum { BELOW = -1, SAME, ABOVE, UNORDERED, INCOMPARABLE } comparison;

gp_truth gp_effective_truth(const gp_value *value) {
  if (gp_value_is_exact(value))
    return gp_truth_of(value->exact.digits != 0);
  if (gp_value_is_number(value))
    return gp_truth_of(value->real != 0 && !isnan(value->real));
  if (gp_value_is_string(value))
    return gp_truth_of(value->text.length > 0);
  if (value->kind == GP_VALUE_BOOLEAN)
    return gp_truth_of(value->truth);
  if (value->kind == GP_VALUE_LONG_NUMBER)
    return GP_IS_TRUE;
  return value->kind == GP_VALUE_ILL_FORMED ? GP_IS_FALSE : GP_IS_ERROR;
}

/* The order of UTF-8's bytes is that of the code points. */
static int compare_texts(gp_text a, gp_text b) {
  const size_t shared = a.length < b.length ? a.length : b.length;
  const int order = shared ? memcmp(a.bytes, b.bytes, shared) : 0;
  return order ? (order > 0) - (order < 0) : (a.length > b.length) - (a.length < b.length);
}

static comparison compare_numbers(const gp_value *a, const gp_value *b) {
  if (gp_value_is_exact(a) && gp_value_is_exact(b))
    return gp_decimal_compare(a->exact, b->exact);
  const bool single = a->kind != GP_VALUE_DOUBLE && b->kind != GP_VALUE_DOUBLE;
  const double x = gp_value_real(a, single), y = gp_value_real(b, single);
  return isunordered(x, y) ? UNORDERED : (x > y) - (x < y);
}

static bool is_numeric(const gp_value *value) {
  return gp_value_is_number(value) || value->kind == GP_VALUE_LONG_NUMBER;
}

/* Rounding keeps the order, so numbers whose nearest doubles differ are ordered as those are. */
static comparison compare_roughly(const gp_value *a, const gp_value *b) {
  const double x = gp_value_real(a, false), y = gp_value_real(b, false);
  return isunordered(x, y) ? UNORDERED : x < y ? BELOW : x > y ? ABOVE : INCOMPARABLE;
}

static comparison compare(const gp_value *a, const gp_value *b) {
  if (gp_value_is_number(a) && gp_value_is_number(b))
    return compare_numbers(a, b);
  if (is_numeric(a) && is_numeric(b))
    return gp_text_equal(a->text, b->text) ? SAME : compare_roughly(a, b);
  if (a->kind != b->kind)
    return INCOMPARABLE;
  if (a->kind == GP_VALUE_STRING)
    return compare_texts(a->text, b->text);
  if (a->kind == GP_VALUE_BOOLEAN)
    return a->truth - b->truth;
  if (gp_value_is_moment(a) && gp_moments_comparable(a->moment, b->moment))
    return gp_moment_compare(a->moment, b->moment);
  return INCOMPARABLE;
}

gp_truth gp_values_ordered(gp_function relation, const gp_value *a, const gp_value *b) {
  switch (compare(a, b)) {
  case BELOW:
    return gp_truth_of(relation == GP_FN_LESS || relation == GP_FN_LESS_OR_EQUAL);
  case SAME:
    return gp_truth_of(relation == GP_FN_LESS_OR_EQUAL || relation == GP_FN_GREATER_OR_EQUAL);
  case ABOVE:
    return gp_truth_of(relation == GP_FN_GREATER || relation == GP_FN_GREATER_OR_EQUAL);
  case UNORDERED:
    return GP_IS_FALSE;
  default:
    return GP_IS_ERROR;
  }
}

gp_truth gp_same_term(gp_scratch *scratch, const gp_value *a, const gp_value *b) {
  if (a->kind == GP_VALUE_ERROR || b->kind == GP_VALUE_ERROR)
    return GP_IS_ERROR;
  if (a->term != GP_NONE && b->term != GP_NONE)
    return gp_truth_of(a->term == b->term);
  if (a->kind != b->kind ||
      compare_texts(gp_value_lexical(scratch, a), gp_value_lexical(scratch, b)) != 0)
    return GP_IS_FALSE;
  if (a->kind == GP_VALUE_TAGGED)
    return gp_truth_of(gp_text_equal(a->suffix, b->suffix));
  return gp_truth_of(!gp_value_is_literal(a) ||
                     gp_text_equal(gp_value_datatype(a), gp_value_datatype(b)));
}

gp_truth gp_values_equal(gp_scratch *scratch, const gp_value *a, const gp_value *b) {
  const comparison order = compare(a, b);
  if (order != INCOMPARABLE)
    return gp_truth_of(order == SAME);
  const gp_truth same = gp_same_term(scratch, a, b);
  if (same != GP_IS_FALSE || !gp_value_is_literal(a) || !gp_value_is_literal(b) ||
      a->kind == GP_VALUE_TAGGED || b->kind == GP_VALUE_TAGGED)
    return same;
  /* Two literals differ for certain only if their values are known to be of different kinds. */
  const bool unknown = a->kind >= GP_VALUE_ILL_FORMED || b->kind >= GP_VALUE_ILL_FORMED;
  return unknown || a->kind == b->kind || (is_numeric(a) && is_numeric(b)) ? GP_IS_ERROR
                                                                           : GP_IS_FALSE;
}

static bool as_decimal(const gp_value *value, gp_decimal *number) {
  if (!gp_value_is_exact(value))
    return gp_decimal_of_real(value->real, false, number);
  *number = value->exact;
  return true;
}

/* Promotion is not transitive: two integers may differ and both equal one double. So a double
 * stands here for the one decimal that it prints as. NaN comes first. */
static int order_numbers(const gp_value *a, const gp_value *b) {
  if (gp_value_is_exact(a) && gp_value_is_exact(b))
    return gp_decimal_compare(a->exact, b->exact);
  const comparison rough = compare_roughly(a, b);
  if (rough == UNORDERED)
    return !isnan(gp_value_real(a, false)) - !isnan(gp_value_real(b, false));
  if (rough != INCOMPARABLE)
    return rough;
  const bool a_long = a->kind == GP_VALUE_LONG_NUMBER, b_long = b->kind == GP_VALUE_LONG_NUMBER;
  if (a_long && b_long)
    return compare_texts(a->text, b->text) * (a->real < 0 ? -1 : 1);
  if (a_long || b_long)
    return a_long - b_long;
  if (!gp_value_is_exact(a) && !gp_value_is_exact(b))
    return 0;
  gp_decimal x, y;
  const bool has_x = as_decimal(a, &x), has_y = as_decimal(b, &y);
  return has_x && has_y ? gp_decimal_compare(x, y) : has_y - has_x;
}

static gp_value_kind order_class(const gp_value *value) {
  return is_numeric(value)           ? GP_VALUE_INTEGER
         : gp_value_is_moment(value) ? GP_VALUE_DATE_TIME
         : gp_value_is_string(value) ? GP_VALUE_STRING
                                     : value->kind;
}

int gp_value_order(const gp_value *a, const gp_value *b) {
  const gp_value_kind class = order_class(a), other = order_class(b);
  if (class != other)
    return class < other ? -1 : 1;
  if (class == GP_VALUE_INTEGER)
    return order_numbers(a, b);
  if (class == GP_VALUE_BOOLEAN)
    return a->truth - b->truth;
  if (class == GP_VALUE_DATE_TIME)
    return gp_moment_compare(a->moment, b->moment);
  const int order = compare_texts(a->text, b->text);
  return order ? order : compare_texts(a->suffix, b->suffix);
}
