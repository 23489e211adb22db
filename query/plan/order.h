/* The order in which to match patterns, from statistics. */
#ifndef GPART_QUERY_PLAN_ORDER_H
#define GPART_QUERY_PLAN_ORDER_H

#include "query/plan/catalogue.h"

/* For one solution that comes in. */
typedef struct {
  double rows, cost;
} gp_estimate;

/* How many matches a pattern has when these variables are bound. */
double gp_fan_out(const gp_pattern *pattern, const gp_pattern_statistics *statistics,
                  const gp_bits *bound);

/* Writes the chosen patterns to `order`, the cheapest way that it finds. */
gp_estimate gp_order_patterns(const gp_pattern *patterns, const gp_pattern_statistics *statistics,
                              const gp_bits *chosen, const gp_bits *bound, uint32_t *order);

#endif
