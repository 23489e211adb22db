/* What the planner learns from a store about one query's constants and patterns. */
#ifndef GPART_QUERY_PLAN_CATALOGUE_H
#define GPART_QUERY_PLAN_CATALOGUE_H

#include "io/folder/schema.h"
#include "query/plan/decompose.h"
#include "query/values/evaluate.h"

typedef struct {
  gp_predicate_counts as_predicate;
  uint64_t owner; /* plus 1 */
  uint64_t merged, hub;
} gp_constant_counts;

typedef struct {
  const gp_environment *environment;
  const gp_store *store;
  uint32_t part_count;
  const gp_constant_counts *counts; /* by constant, and then for any predicate */
  gp_knowledge knowledge;
  gp_stated_schema schema;
} gp_catalogue;

typedef struct {
  gp_extent extent;
  double distinct[3]; /* the terms in each position, among the triples of its predicate */
  bool *parts;        /* those with a match */
} gp_pattern_statistics;

/* Both allocate in the scope. */
gpart_status gp_catalogue_open(gp_scope *scope, const gp_environment *environment,
                               const gp_store *store, gp_catalogue *catalogue);
gpart_status gp_measure_pattern(gp_scope *scope, const gp_catalogue *catalogue,
                                const gp_pattern *pattern, gp_pattern_statistics *statistics);

#endif
