/* The operator mapping of section 17.3 of "SPARQL 1.1 Query Language", and the order of 15.1. */
#ifndef GPART_QUERY_VALUES_OPERATORS_H
#define GPART_QUERY_VALUES_OPERATORS_H

#include "query/functions.h"
#include "query/values/value.h"

typedef enum { GP_IS_FALSE, GP_IS_TRUE, GP_IS_ERROR } gp_truth;

static inline gp_truth gp_truth_of(bool truth) {
  return truth ? GP_IS_TRUE : GP_IS_FALSE;
}

static inline gp_truth gp_truth_not(gp_truth truth) {
  return truth == GP_IS_ERROR ? truth : gp_truth_of(truth == GP_IS_FALSE);
}

gp_truth gp_effective_truth(const gp_value *value);
gp_truth gp_same_term(gp_scratch *scratch, const gp_value *a, const gp_value *b);
gp_truth gp_values_equal(gp_scratch *scratch, const gp_value *a, const gp_value *b);
/* <, >, <= or >= */
gp_truth gp_values_ordered(gp_function relation, const gp_value *a, const gp_value *b);

/* The order of ORDER BY for the values of terms. It is transitive and has an answer for any two;
 * only equal values tie. */
int gp_value_order(const gp_value *a, const gp_value *b);

/* Of a number. */
double gp_value_real(const gp_value *value, bool single);
/* +, -, * or / */
gp_value gp_arithmetic(gp_function operation, const gp_value *a, const gp_value *b);
/* A sign, ABS, CEIL, FLOOR or ROUND. */
gp_value gp_unary_arithmetic(gp_scratch *scratch, gp_function operation, const gp_value *a);
/* A decimal that is spelt without a point if it is whole. */
gp_value gp_short_decimal(gp_scratch *scratch, gp_decimal number);
/* fn:round: halves go up. */
double gp_round_real(double real);

#endif
