/* What a query needs when its parts are spread over several processes. cluster/ supplies it.
 *
 * Every rank plans the same query from the same sums, and runs the same steps on its own parts.
 * Each function here is collective, and does nothing once any rank has failed. */
#ifndef GPART_QUERY_RANKS_H
#define GPART_QUERY_RANKS_H

#include "host/buffer.h"
#include "query/table.h"

struct gp_execution;

typedef struct gp_ranks {
  uint32_t rank, count; /* `count` is above 1 */
  uint64_t bytes_sent;  /* by this rank */

  /* Replaces each value by its sum over the ranks. */
  gpart_status (*sum)(gpart_context *ctx, uint64_t *values, size_t count);
  /* Replaces the text by that of the first rank. */
  gpart_status (*adopt)(gp_buffer *text);
  /* Replaces the table by the rows of all ranks, in the same order on each. */
  gpart_status (*share)(const struct gp_execution *execution, gp_table *table);
  /* As gp_run_plan(). Only the first rank's sink gets rows. */
  gpart_status (*run_plan)(const struct gp_execution *execution, gp_sink sink);
} gp_ranks;

/* Does nothing in a single process. */
static inline gpart_status gp_sum_over_ranks(gpart_context *ctx, uint64_t *values, size_t count) {
  return ctx->ranks ? ctx->ranks->sum(ctx, values, count) : gp_status(ctx);
}

#endif
