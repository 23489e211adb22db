/* Integers and decimals of up to 38 digits, at most 38 of them after the point.
 *
 * A result that needs more loses the last digits of its fraction. If that does not make it fit, or
 * leaves nothing of it, the function returns false. */
#ifndef GPART_QUERY_VALUES_DECIMAL_H
#define GPART_QUERY_VALUES_DECIMAL_H

#include "host/model/graph.h"

enum { GP_DECIMAL_DIGITS = 38, GP_NUMBER_BYTES = 48 };

/* digits / 10^scale. A fraction has no trailing zero. */
typedef struct {
  __int128 digits;
  int scale;
} gp_decimal;

typedef enum { GP_NUMERAL_VALID, GP_NUMERAL_TOO_LONG, GP_NUMERAL_MALFORMED } gp_numeral;
typedef enum { GP_DOWNWARD, GP_UPWARD, GP_HALF_UPWARD, GP_TOWARD_ZERO } gp_rounding;

gp_numeral gp_decimal_parse(gp_text text, bool allow_point, gp_decimal *number);
/* A whole number gets no point. Returns the length; the text is terminated. */
size_t gp_decimal_print(gp_decimal number, char text[GP_NUMBER_BYTES]);
/* digits * 10^exponent */
bool gp_decimal_of(__int128 digits, int exponent, gp_decimal *number);

bool gp_decimal_add(gp_decimal a, gp_decimal b, gp_decimal *sum);
bool gp_decimal_multiply(gp_decimal a, gp_decimal b, gp_decimal *product);
/* A quotient that does not end is cut once it has 18 places and 18 digits. */
bool gp_decimal_divide(gp_decimal a, gp_decimal b, gp_decimal *quotient);
int gp_decimal_compare(gp_decimal a, gp_decimal b);
gp_decimal gp_decimal_round(gp_decimal number, gp_rounding rounding);

#endif
