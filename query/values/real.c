#include "query/values/real.h"

#include "host/model/utf8.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The C library hands out its built-in C locale without allocating. */
static double read_real(const char *text, bool single) {
  locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  const double real = single ? strtof_l(text, NULL, plain) : strtod_l(text, NULL, plain);
  freelocale(plain);
  return real;
}

static bool is_numeral(gp_text text) {
  size_t e = 0;
  while (e < text.length && text.bytes[e] != 'e' && text.bytes[e] != 'E')
    e++;
  gp_decimal unused;
  return gp_decimal_parse((gp_text){text.bytes, e}, true, &unused) != GP_NUMERAL_MALFORMED &&
         (e == text.length ||
          gp_decimal_parse(gp_text_after(text, e + 1), false, &unused) != GP_NUMERAL_MALFORMED);
}

bool gp_real_parse(gp_scratch *scratch, gp_text text, bool single, double *real) {
  if (!is_numeral(text) && !gp_text_equal(text, gp_text_of("NaN")) &&
      !gp_text_equal(text, gp_text_of("INF")) && !gp_text_equal(text, gp_text_of("+INF")) &&
      !gp_text_equal(text, gp_text_of("-INF")))
    return false;
  const gp_scratch_mark mark = scratch->top;
  const char *terminated = gp_scratch_copy(scratch, text).bytes;
  if (terminated)
    *real = read_real(terminated, single);
  gp_scratch_release(scratch, mark);
  return terminated != NULL;
}

double gp_real_of_decimal(gp_decimal number, bool single) {
  /* One division of two exactly held numbers rounds correctly. */
  const int64_t exact = 1LL << (single ? FLT_MANT_DIG : DBL_MANT_DIG);
  if (number.digits > -exact && number.digits < exact && number.scale <= (single ? 10 : 22)) {
    double unit = 1;
    for (int i = 0; i < number.scale; i++)
      unit *= 10;
    const double real = (double)(int64_t)number.digits / unit;
    return single ? (float)real : real;
  }
  char text[GP_NUMBER_BYTES];
  gp_decimal_print(number, text);
  return read_real(text, single);
}

/* digits * 10^exponent */
typedef struct {
  long long digits;
  int exponent;
} scientific;

static scientific with_digits(double real, int count) {
  char text[GP_NUMBER_BYTES];
  snprintf(text, sizeof text, "%.*e", count - 1, real);
  const char *e = strrchr(text, 'e');
  scientific s = {0, (int)strtol(e + 1, NULL, 10) - (count - 1)};
  for (const char *c = text; c < e; c++)
    if (gp_is_digit(*c))
      s.digits = s.digits * 10 + (*c - '0');
  for (; s.digits && s.digits % 10 == 0; s.digits /= 10)
    s.exponent++;
  return s.digits ? s : (scientific){0, 0};
}

/* Of a finite number that is not negative. */
static scientific shortest(double real, bool single) {
  const int safe = single ? FLT_DIG : DBL_DIG, most = single ? FLT_DECIMAL_DIG : DBL_DECIMAL_DIG;
  for (int count = real < (single ? FLT_MIN : DBL_MIN) ? 1 : safe; count < most; count++) {
    const scientific s = with_digits(real, count);
    char text[GP_NUMBER_BYTES];
    snprintf(text, sizeof text, "%llde%d", s.digits, s.exponent);
    if (read_real(text, single) == real)
      return s;
  }
  return with_digits(real, most);
}

size_t gp_real_print(double real, bool single, char text[GP_NUMBER_BYTES]) {
  const char *sign = signbit(real) ? "-" : "";
  if (isnan(real))
    return (size_t)snprintf(text, GP_NUMBER_BYTES, "NaN");
  if (isinf(real))
    return (size_t)snprintf(text, GP_NUMBER_BYTES, "%sINF", sign);
  const scientific s = shortest(fabs(real), single);
  char digits[24];
  const int count = snprintf(digits, sizeof digits, "%lld", s.digits);
  return (size_t)snprintf(text, GP_NUMBER_BYTES, "%s%c.%sE%d", sign, digits[0],
                          count > 1 ? digits + 1 : "0", s.exponent + count - 1);
}

bool gp_decimal_of_real(double real, bool single, gp_decimal *number) {
  if (!isfinite(real))
    return false;
  const scientific s = shortest(fabs(real), single);
  return gp_decimal_of(real < 0 ? -s.digits : s.digits, s.exponent, number);
}
