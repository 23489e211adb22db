/* xsd:dateTime and xsd:date, in the proleptic Gregorian calendar with a year 0, as in XSD 1.1. */
#ifndef GPART_QUERY_VALUES_MOMENT_H
#define GPART_QUERY_VALUES_MOMENT_H

#include "host/model/graph.h"

enum { GP_MOMENT_BYTES = 80, GP_SECOND_PLACES = 18 };

typedef struct {
  int64_t seconds;  /* since 1970 began in UTC; a time without a zone counts as UTC */
  int64_t fraction; /* of a second, in GP_SECOND_PLACES places */
  int zone;         /* minutes east */
  bool zoned;
} gp_moment;

/* As the clock in the moment's own zone shows it. */
typedef struct {
  int64_t year;
  int month, day, hour, minute, second;
} gp_calendar;

bool gp_moment_parse(gp_text text, bool with_time, gp_moment *moment);
/* The canonical form. Returns its length. */
size_t gp_moment_print(gp_moment moment, bool with_time, char text[GP_MOMENT_BYTES]);
gp_calendar gp_moment_calendar(gp_moment moment);

int gp_moment_compare(gp_moment a, gp_moment b);
/* False if just one has a zone, and their order depends on the zone of the other. */
bool gp_moments_comparable(gp_moment a, gp_moment b);

#endif
