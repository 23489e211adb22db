#include "query/values/decimal.h"

#include "host/model/utf8.h"

typedef unsigned __int128 u128;

#define TEN_TO_19 ((u128)10000000000000000000ULL)
#define LIMIT (TEN_TO_19 * TEN_TO_19)

enum { QUOTIENT_DIGITS = 18 };

/* A magnitude of 256 bits, which holds any exact sum or product. */
typedef struct {
  u128 high, low;
} wide;

static u128 magnitude(__int128 digits) {
  return digits < 0 ? -(u128)digits : (u128)digits;
}

static u128 power_of_ten(int exponent) {
  u128 power = 1;
  while (exponent-- > 0)
    power *= 10;
  return power;
}

static wide wide_add(wide a, wide b) {
  return (wide){a.high + b.high + (a.low + b.low < a.low), a.low + b.low};
}

static wide wide_subtract(wide a, wide b) {
  return (wide){a.high - b.high - (a.low < b.low), a.low - b.low};
}

static bool wide_less(wide a, wide b) {
  return a.high != b.high ? a.high < b.high : a.low < b.low;
}

/* Both are below 2^127, so the middle terms cannot overflow. */
static wide wide_product(u128 a, u128 b) {
  const u128 a0 = (uint64_t)a, a1 = a >> 64, b0 = (uint64_t)b, b1 = b >> 64;
  const u128 middle = a0 * b1 + a1 * b0;
  return wide_add((wide){a1 * b1, a0 * b0}, (wide){middle >> 64, middle << 64});
}

static wide wide_tenth(wide a) {
  const u128 upper = (a.high % 10) << 64 | a.low >> 64;
  const u128 lower = (upper % 10) << 64 | (uint64_t)a.low;
  return (wide){a.high / 10, (upper / 10) << 64 | lower / 10};
}

static bool fit(wide a, bool negative, int scale, gp_decimal *number) {
  const bool zero = !a.high && !a.low;
  for (; scale > GP_DECIMAL_DIGITS || (scale > 0 && (a.high || a.low >= LIMIT)); scale--)
    a = wide_tenth(a);
  if (a.high || a.low >= LIMIT || (!a.low && !zero))
    return false;
  for (; scale > 0 && a.low % 10 == 0; scale--)
    a.low /= 10;
  *number = (gp_decimal){negative ? -(__int128)a.low : (__int128)a.low, scale};
  return true;
}

bool gp_decimal_of(__int128 digits, int exponent, gp_decimal *number) {
  return exponent <= GP_DECIMAL_DIGITS &&
         fit(wide_product(magnitude(digits), power_of_ten(exponent)), digits < 0,
             exponent < 0 ? -exponent : 0, number);
}

gp_numeral gp_decimal_parse(gp_text text, bool allow_point, gp_decimal *number) {
  const char *at = text.bytes, *end = at + text.length, *point = NULL;
  const bool negative = at < end && *at == '-';
  at += at < end && (*at == '-' || *at == '+');
  for (const char *c = at; c < end; c++) {
    if (*c == '.' && allow_point && !point)
      point = c;
    else if (!gp_is_digit(*c))
      return GP_NUMERAL_MALFORMED;
  }
  if (end - at == (point != NULL))
    return GP_NUMERAL_MALFORMED;
  while (point && end[-1] == '0')
    end--;
  if (point && end - point - 1 > GP_DECIMAL_DIGITS)
    return GP_NUMERAL_TOO_LONG;
  __int128 digits = 0;
  for (; at < end; at++) {
    if (at == point)
      continue;
    if ((u128)digits >= LIMIT / 10)
      return GP_NUMERAL_TOO_LONG;
    digits = digits * 10 + (*at - '0');
  }
  *number = (gp_decimal){negative ? -digits : digits, point ? (int)(end - point - 1) : 0};
  return GP_NUMERAL_VALID;
}

size_t gp_decimal_print(gp_decimal number, char text[GP_NUMBER_BYTES]) {
  char reversed[GP_NUMBER_BYTES];
  int count = 0;
  for (u128 rest = magnitude(number.digits); rest || count <= number.scale; rest /= 10)
    reversed[count++] = (char)('0' + rest % 10);
  size_t length = 0;
  if (number.digits < 0)
    text[length++] = '-';
  while (count > 0) {
    if (count == number.scale)
      text[length++] = '.';
    text[length++] = reversed[--count];
  }
  text[length] = '\0';
  return length;
}

/* The magnitude of `a` at the larger of the two scales. */
static wide aligned(gp_decimal a, gp_decimal b) {
  return wide_product(magnitude(a.digits), power_of_ten(b.scale - a.scale));
}

bool gp_decimal_add(gp_decimal a, gp_decimal b, gp_decimal *sum) {
  const wide x = aligned(a, b), y = aligned(b, a);
  const int scale = a.scale > b.scale ? a.scale : b.scale;
  if ((a.digits < 0) == (b.digits < 0))
    return fit(wide_add(x, y), a.digits < 0, scale, sum);
  return wide_less(x, y) ? fit(wide_subtract(y, x), b.digits < 0, scale, sum)
                         : fit(wide_subtract(x, y), a.digits < 0, scale, sum);
}

bool gp_decimal_multiply(gp_decimal a, gp_decimal b, gp_decimal *product) {
  return fit(wide_product(magnitude(a.digits), magnitude(b.digits)),
             (a.digits < 0) != (b.digits < 0), a.scale + b.scale, product);
}

/* One step of long division. Ten times the remainder may not fit in 128 bits. */
static unsigned next_digit(u128 *remainder, u128 divisor) {
  wide rest = wide_product(*remainder, 10);
  unsigned digit = 0;
  for (; rest.high || rest.low >= divisor; digit++)
    rest = wide_subtract(rest, (wide){0, divisor});
  *remainder = rest.low;
  return digit;
}

bool gp_decimal_divide(gp_decimal a, gp_decimal b, gp_decimal *quotient) {
  if (b.digits == 0)
    return false;
  const u128 divisor = magnitude(b.digits), enough = power_of_ten(QUOTIENT_DIGITS - 1);
  u128 digits = magnitude(a.digits) / divisor, remainder = magnitude(a.digits) % divisor;
  int scale = a.scale - b.scale;
  for (; remainder && digits < LIMIT / 10; scale++)
    digits = digits * 10 + next_digit(&remainder, divisor);
  if (remainder && scale < 0)
    return false;
  for (; remainder && scale > QUOTIENT_DIGITS && digits / 10 >= enough; scale--)
    digits /= 10;
  const bool negative = (a.digits < 0) != (b.digits < 0);
  return gp_decimal_of(negative ? -(__int128)digits : (__int128)digits, -scale, quotient);
}

int gp_decimal_compare(gp_decimal a, gp_decimal b) {
  if (a.scale == b.scale || (a.digits < 0) != (b.digits < 0))
    return (a.digits > b.digits) - (a.digits < b.digits);
  const wide x = aligned(a, b), y = aligned(b, a);
  const int order = wide_less(y, x) - wide_less(x, y);
  return a.digits < 0 ? -order : order;
}

gp_decimal gp_decimal_round(gp_decimal number, gp_rounding rounding) {
  if (number.scale == 0)
    return number;
  const __int128 unit = (__int128)power_of_ten(number.scale);
  const bool negative = number.digits < 0;
  const __int128 below = number.digits / unit - negative;
  const __int128 excess = number.digits % unit + (negative ? unit : 0);
  const bool up = rounding == GP_UPWARD || (rounding == GP_TOWARD_ZERO && negative) ||
                  (rounding == GP_HALF_UPWARD && excess >= unit / 2);
  return (gp_decimal){below + up, 0};
}
