#include "query/values/operators.h"

#include <math.h>

double gp_value_real(const gp_value *value, bool single) {
  return gp_value_is_exact(value) ? gp_real_of_decimal(value->exact, single) : value->real;
}

static gp_value exact_arithmetic(gp_function operation, gp_value_kind kind, gp_decimal a,
                                 gp_decimal b) {
  gp_decimal result;
  if (operation == GP_FN_SUBTRACT)
    b.digits = -b.digits;
  const bool fits = operation == GP_FN_MULTIPLY ? gp_decimal_multiply(a, b, &result)
                    : operation == GP_FN_DIVIDE ? gp_decimal_divide(a, b, &result)
                                                : gp_decimal_add(a, b, &result);
  return fits ? gp_exact_value(operation == GP_FN_DIVIDE ? GP_VALUE_DECIMAL : kind, result)
              : gp_error_value();
}

gp_value gp_arithmetic(gp_function operation, const gp_value *a, const gp_value *b) {
  if (!gp_value_is_number(a) || !gp_value_is_number(b))
    return gp_error_value();
  const gp_value_kind kind = a->kind > b->kind ? a->kind : b->kind;
  if (kind <= GP_VALUE_DECIMAL)
    return exact_arithmetic(operation, kind, a->exact, b->exact);
  /* A double has over twice a float's digits, so rounding twice does no harm. */
  const bool single = kind == GP_VALUE_FLOAT;
  const double x = gp_value_real(a, single), y = gp_value_real(b, single);
  return gp_real_value(kind, operation == GP_FN_ADD        ? x + y
                             : operation == GP_FN_SUBTRACT ? x - y
                             : operation == GP_FN_MULTIPLY ? x * y
                                                           : x / y);
}

double gp_round_real(double real) {
  const double below = floor(real);
  return copysign(real - below >= 0.5 ? below + 1 : below, real);
}

gp_value gp_short_decimal(gp_scratch *scratch, gp_decimal number) {
  char text[GP_NUMBER_BYTES];
  gp_value value = gp_exact_value(GP_VALUE_DECIMAL, number);
  value.text = gp_scratch_copy(scratch, (gp_text){text, gp_decimal_print(number, text)});
  return value;
}

static double unary_real(gp_function operation, double real) {
  switch (operation) {
  case GP_FN_NEGATE:
    return -real;
  case GP_FN_ABS:
    return fabs(real);
  case GP_FN_CEIL:
    return ceil(real);
  case GP_FN_FLOOR:
    return floor(real);
  case GP_FN_ROUND:
    return gp_round_real(real);
  default:
    return real;
  }
}

gp_value gp_unary_arithmetic(gp_scratch *scratch, gp_function operation, const gp_value *a) {
  if (!gp_value_is_number(a))
    return gp_error_value();
  if (!gp_value_is_exact(a))
    return gp_real_value(a->kind, unary_real(operation, a->real));
  gp_decimal number = a->exact;
  if (operation == GP_FN_NEGATE || (operation == GP_FN_ABS && number.digits < 0))
    number.digits = -number.digits;
  if (a->kind == GP_VALUE_INTEGER ||
      (operation != GP_FN_CEIL && operation != GP_FN_FLOOR && operation != GP_FN_ROUND))
    return gp_exact_value(a->kind, number);
  const gp_rounding rounding = operation == GP_FN_CEIL    ? GP_UPWARD
                               : operation == GP_FN_FLOOR ? GP_DOWNWARD
                                                          : GP_HALF_UPWARD;
  return gp_short_decimal(scratch, gp_decimal_round(number, rounding));
}
