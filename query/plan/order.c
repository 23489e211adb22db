#include "query/plan/order.h"

#include <math.h>

/* With no more patterns than this, each is tried as the first. */
enum { FEW_PATTERNS = 24 };

/* A lookup costs about as much as stepping over this many matches. */
static const double lookup_cost = 4;

double gp_fan_out(const gp_pattern *pattern, const gp_pattern_statistics *statistics,
                  const gp_bits *bound) {
  double matches = statistics->extent.size;
  for (int position = 0; position < 3; position++)
    if (pattern->at[position].is_variable && gp_has(bound, pattern->at[position].index))
      matches /= statistics->distinct[position];
  return matches;
}

/* After `first`, always the pattern with the fewest matches. */
static gp_estimate order_from(const gp_pattern *patterns, const gp_pattern_statistics *statistics,
                              gp_bits left, gp_bits bound, uint32_t first, uint32_t *order) {
  gp_estimate estimate = {1, 0};
  while (!gp_is_empty(&left)) {
    uint32_t next = first;
    double least = INFINITY;
    GP_FOR_EACH (i, &left) {
      const double matches = gp_fan_out(&patterns[i], &statistics[i], &bound);
      if (first == GP_NONE ? matches < least : i == first) {
        least = matches;
        next = i;
      }
    }
    first = GP_NONE;
    *order++ = next;
    left.words[next / 64] ^= 1ULL << next % 64;
    gp_pattern_variables(&patterns[next], &bound);
    estimate.cost += estimate.rows * (lookup_cost + least);
    estimate.rows = fmin(estimate.rows * least, 1e30);
  }
  return estimate;
}

gp_estimate gp_order_patterns(const gp_pattern *patterns, const gp_pattern_statistics *statistics,
                              const gp_bits *chosen, const gp_bits *bound, uint32_t *order) {
  uint32_t best = GP_NONE;
  double least = INFINITY;
  if (gp_shared(chosen, chosen) <= FEW_PATTERNS)
    GP_FOR_EACH (first, chosen) {
      const double cost = order_from(patterns, statistics, *chosen, *bound, first, order).cost;
      best = cost < least ? first : best;
      least = fmin(cost, least);
    }
  return order_from(patterns, statistics, *chosen, *bound, best, order);
}
