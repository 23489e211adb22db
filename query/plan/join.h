/* The operands of nested joins, with all their triple patterns as one basic graph pattern. */
#ifndef GPART_QUERY_PLAN_JOIN_H
#define GPART_QUERY_PLAN_JOIN_H

#include "query/algebra.h"

typedef struct {
  const gp_node **operands; /* in the order of the query; the first BGP stands for them all */
  uint32_t count;
  gp_node *bgp;
} gp_operands;

/* The result belongs to the scope. */
gpart_status gp_flatten_join(gp_scope *scope, const gp_node *node, gp_operands *operands);

#endif
