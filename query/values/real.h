/* xsd:double and, where `single` is set, xsd:float. Nothing here follows the locale. */
#ifndef GPART_QUERY_VALUES_REAL_H
#define GPART_QUERY_VALUES_REAL_H

#include "query/values/decimal.h"
#include "query/values/scratch.h"

bool gp_real_parse(gp_scratch *scratch, gp_text text, bool single, double *real);
/* The canonical form, such as 1.5E0, with the fewest digits that read back. Returns the length. */
size_t gp_real_print(double real, bool single, char text[GP_NUMBER_BYTES]);

/* Correctly rounded. */
double gp_real_of_decimal(gp_decimal number, bool single);
/* The decimal that gp_real_print() shows. False if there is none, or it is out of range. */
bool gp_decimal_of_real(double real, bool single, gp_decimal *number);

#endif
