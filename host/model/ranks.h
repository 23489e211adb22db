/* What the lower layers need when a job is spread over several processes. communicator/ supplies
 * it.
 *
 * Every rank runs the same steps on its own share of the data, and decides from the same sums.
 * Each function here is collective, and does nothing once any rank has failed. */
#ifndef GPART_HOST_MODEL_RANKS_H
#define GPART_HOST_MODEL_RANKS_H

#include "host/containers/buffer.h"
#include "host/model/graph.h"

typedef struct gp_ranks {
  uint32_t rank, count; /* `count` is above 1 */
  uint32_t node_rank;   /* among the ranks on this machine */
  uint64_t bytes_sent;  /* by this rank */

  /* Replaces each value by its sum over the ranks. */
  gpart_status (*sum)(gpart_context *ctx, uint64_t *values, size_t count);
  /* The greatest of the ranks' values. */
  uint64_t (*most)(gpart_context *ctx, uint64_t value);
  /* Replaces the bytes by those of the first rank. */
  gpart_status (*broadcast)(gp_buffer *bytes);
  /* Replaces the bytes by those of all ranks, in their order. */
  gpart_status (*concatenate)(gp_buffer *bytes);
  /* Gives each term of a slice the union of the masks that it has on all ranks. An attached literal
   * may keep its own. */
  gpart_status (*unite)(gpart_context *ctx, const gp_graph *slice, uint64_t *masks);

  const struct gp_query_ranks *query;
} gp_ranks;

/* These two do nothing in a single process. */
static inline gpart_status gp_sum_over_ranks(gpart_context *ctx, uint64_t *values, size_t count) {
  return ctx->ranks ? ctx->ranks->sum(ctx, values, count) : gp_status(ctx);
}

static inline uint64_t gp_most_over_ranks(gpart_context *ctx, uint64_t value) {
  return ctx->ranks ? ctx->ranks->most(ctx, value) : value;
}

#endif
