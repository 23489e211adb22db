#include "query/values/moment.h"

#include "host/model/utf8.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_YEAR_DIGITS = 9, WIDEST_ZONE = 14 * 60 };

typedef struct {
  const char *at, *end;
  bool failed;
} cursor;

static bool skip(cursor *c, char expected) {
  const bool found = c->at < c->end && *c->at == expected;
  c->at += found;
  return found;
}

static bool at_digit(const cursor *c) {
  return c->at < c->end && gp_is_digit(*c->at);
}

/* Two digits, after `separator` unless that is 0. */
static int read_field(cursor *c, char separator, int least, int most) {
  c->failed |= separator && !skip(c, separator);
  int value = 0, count = 0;
  for (; count < 2 && at_digit(c); count++)
    value = value * 10 + (*c->at++ - '0');
  c->failed |= count < 2 || value < least || value > most;
  return value;
}

static int read_year(cursor *c) {
  const bool negative = skip(c, '-');
  const char *first = c->at;
  int year = 0;
  while (at_digit(c) && c->at - first < MOST_YEAR_DIGITS)
    year = year * 10 + (*c->at++ - '0');
  c->failed |= c->at - first < 4 || (c->at - first > 4 && *first == '0');
  return negative ? -year : year;
}

static int64_t read_fraction(cursor *c) {
  if (!skip(c, '.'))
    return 0;
  c->failed |= !at_digit(c);
  int64_t fraction = 0;
  for (int place = 0; place < GP_SECOND_PLACES; place++)
    fraction = fraction * 10 + (at_digit(c) ? *c->at++ - '0' : 0);
  while (at_digit(c))
    c->at++;
  return fraction;
}

static int read_zone(cursor *c) {
  if (skip(c, 'Z'))
    return 0;
  const bool west = skip(c, '-');
  const int hours = read_field(c, west ? '\0' : '+', 0, 14);
  const int zone = hours * 60 + read_field(c, ':', 0, 59);
  c->failed |= zone > WIDEST_ZONE;
  return west ? -zone : zone;
}

static int days_in_month(int year, int month) {
  if (month == 2)
    return 28 + (year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
  return 30 + (month + month / 8) % 2;
}

/* timegm() would take a lock and read the time zone files. Years are counted from March, so that
 * the leap day comes last, and are shifted by whole cycles to make them positive. */
static int64_t days_since_1970(int year, int month, int day) {
  const int64_t cycles = 2500001, cycle_days = 146097, days_to_1970 = 719468;
  const int64_t y = year - (month < 3) + 400 * cycles, m = (month + 9) % 12;
  const int64_t days = 365 * y + y / 4 - y / 100 + y / 400 + (153 * m + 2) / 5 + day - 1;
  return days - cycles * cycle_days - days_to_1970;
}

bool gp_moment_parse(gp_text text, bool with_time, gp_moment *moment) {
  cursor c = {text.bytes, text.bytes + text.length, false};
  const int year = read_year(&c), month = read_field(&c, '-', 1, 12);
  const int day = read_field(&c, '-', 1, days_in_month(year, month));
  *moment = (gp_moment){.seconds = days_since_1970(year, month, day) * 86400};
  if (with_time) {
    const int64_t hour = read_field(&c, 'T', 0, 24), minute = read_field(&c, ':', 0, 59);
    const int64_t second = read_field(&c, ':', 0, 59);
    moment->fraction = read_fraction(&c);
    c.failed |= hour == 24 && (minute || second || moment->fraction);
    moment->seconds += (hour * 60 + minute) * 60 + second;
  }
  moment->zoned = c.at < c.end;
  moment->zone = moment->zoned ? read_zone(&c) : 0;
  moment->seconds -= moment->zone * 60LL;
  return !c.failed && c.at == c.end;
}

gp_calendar gp_moment_calendar(gp_moment moment) {
  const int64_t local = moment.seconds + moment.zone * 60LL;
  const int second = (int)((local % 86400 + 86400) % 86400);
  const int64_t days = (local - second) / 86400;
  int year = (int)(1970 + days * 400 / 146097) + 1, month = 12;
  while (days_since_1970(year, 1, 1) > days)
    year--;
  while (days_since_1970(year, month, 1) > days)
    month--;
  const int day = (int)(days - days_since_1970(year, month, 1)) + 1;
  return (gp_calendar){year, month, day, second / 3600, second / 60 % 60, second % 60};
}

size_t gp_moment_print(gp_moment moment, bool with_time, char text[GP_MOMENT_BYTES]) {
  const gp_calendar c = gp_moment_calendar(moment);
  char *at = text;
  at += sprintf(at, "%s%04lld-%02d-%02d", c.year < 0 ? "-" : "", llabs(c.year), c.month, c.day);
  if (with_time)
    at += sprintf(at, "T%02d:%02d:%02d", c.hour, c.minute, c.second);
  if (with_time && moment.fraction) {
    at += sprintf(at, ".%0*lld", GP_SECOND_PLACES, (long long)moment.fraction);
    while (at[-1] == '0')
      at--;
  }
  if (moment.zone)
    at += sprintf(at, "%c%02d:%02d", moment.zone < 0 ? '-' : '+', abs(moment.zone) / 60,
                  abs(moment.zone) % 60);
  else if (moment.zoned)
    *at++ = 'Z';
  return (size_t)(at - text);
}

int gp_moment_compare(gp_moment a, gp_moment b) {
  if (a.seconds != b.seconds)
    return a.seconds < b.seconds ? -1 : 1;
  return (a.fraction > b.fraction) - (a.fraction < b.fraction);
}

bool gp_moments_comparable(gp_moment a, gp_moment b) {
  gp_moment earliest = b, latest = b;
  earliest.seconds -= WIDEST_ZONE * 60LL;
  latest.seconds += WIDEST_ZONE * 60LL;
  return a.zoned == b.zoned || gp_moment_compare(a, earliest) < 0 ||
         gp_moment_compare(a, latest) > 0;
}
