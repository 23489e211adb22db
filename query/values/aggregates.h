/* The set functions of section 18.5.1 of "SPARQL 1.1 Query Language", one term at a time. */
#ifndef GPART_QUERY_VALUES_AGGREGATES_H
#define GPART_QUERY_VALUES_AGGREGATES_H

#include "query/algebra.h"
#include "query/values/value.h"

enum { GP_CACHED_COUNTS = 256 };

/* What the aggregates of all groups share. Start one with its terms and the contexts. */
typedef struct {
  gp_query_terms *terms;
  gp_scratch scratch;
  gp_buffer spelling;
  uint32_t counts[GP_CACHED_COUNTS]; /* the term of each small integer plus 1, or 0 */
} gp_aggregator;

/* The running state of one aggregate in one group. It starts as zeros. */
typedef struct {
  uint64_t count;
  /* COUNT has none of the rest. */
  uint32_t term;      /* MIN, MAX and SAMPLE, which have none of the rest */
  gp_value_kind kind; /* of the sum */
  uint64_t sum[3];    /* the bytes of its value that matter */
} gp_subtotal;

/* How many of a subtotal's leading words an aggregate uses. */
size_t gp_subtotal_words(gp_aggregate_kind kind);
/* These two are for all but GROUP_CONCAT. */
void gp_subtotal_add(gp_aggregator *a, gp_aggregate_kind kind, gp_subtotal *subtotal,
                     uint32_t term);
uint32_t gp_subtotal_result(gp_aggregator *a, gp_aggregate_kind kind, const gp_subtotal *subtotal);

/* The aggregate of these terms, whose duplicates are gone if they should be. */
uint32_t gp_aggregate_terms(gp_aggregator *a, const gp_aggregate *aggregate, const uint32_t *terms,
                            size_t count);

#endif
