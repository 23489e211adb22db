/* The user's queries, counted by shape. A shape is a query's outline with every
 * subject and object made a variable, so that what holds for it holds for any constants. */
#ifndef GPART_QUERY_WORKLOAD_WORKLOAD_H
#define GPART_QUERY_WORKLOAD_WORKLOAD_H

#include "host/containers/term_set.h"
#include "query/plan/outline.h"

typedef struct {
  const char *name; /* of the first query that had it */
  uint64_t queries;
  bool repeats; /* it has a path with * or +, which no trail can hold */
  uint32_t pattern_count, block_count;
  const gp_pattern *patterns; /* their constants are the workload's predicates */
  const gp_block *blocks;
} gp_query_shape;

typedef struct gp_workload {
  gp_scope scope;
  unsigned attach;        /* GP_ATTACH_ bits: the shapes of queries depend on them */
  gp_term_set predicates; /* by their spelling */
  gp_term_set keys;       /* one for each shape */
  gp_query_shape *shapes;
  size_t shape_capacity;
  uint64_t queries, unparsed;
} gp_workload;

void gp_workload_init(gpart_context *ctx, gp_workload *workload);
/* Accepts one that is all zero. */
void gp_workload_free(gp_workload *workload);

/* Counts a shape `shape->queries` times. It is copied if it is new. */
gpart_status gp_workload_add(gp_workload *workload, const gp_query_shape *shape);
gpart_status gp_workload_add_query(gp_workload *workload, const gp_query *query, const char *name,
                                   uint64_t count);

/* These initialise the workload. `path` is a folder of .rq files, one such file, or a log. */
gpart_status gp_workload_read(gpart_context *ctx, const char *path, unsigned attach,
                              gp_workload *workload);
/* Chains, trees and forks of two to four links, as they occur in the graph. */
gpart_status gp_workload_sample(gpart_context *ctx, const gp_graph *graph, gp_link_rule rule,
                                uint64_t seed, gp_workload *workload);

#endif
