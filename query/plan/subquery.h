/* The steps of one subquery. */
#ifndef GPART_QUERY_PLAN_SUBQUERY_H
#define GPART_QUERY_PLAN_SUBQUERY_H

#include "query/plan/builder.h"

/* A basic graph pattern that is being planned. */
typedef struct {
  const gp_pattern *patterns;
  gp_pattern_statistics *statistics;
  uint32_t *order; /* room for every pattern */
} gp_measured;

/* Adds the chosen patterns as one subquery. `wanted` gives its placing, root, reason, and how it is
 * joined. */
void gp_add_subquery(gp_builder *builder, gp_chain *chain, const gp_measured *bgp,
                     const gp_bits *chosen, const gp_subquery *wanted);

#endif
