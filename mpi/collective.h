/* Calls that every rank makes together.
 *
 * Each begins by agreeing on whether any rank has failed. If one has, all take its status and
 * message, and every later call returns at once. So a rank that fails may skip ahead to any later
 * call, and no other is left waiting. No length is limited to MPI's int. */
#ifndef GPART_MPI_COLLECTIVE_H
#define GPART_MPI_COLLECTIVE_H

#include "host/model/ranks.h"

typedef struct {
  gp_ranks ranks; /* the context points here */
  bool failed;    /* a failure has been agreed on */
} gp_communicator;

gpart_status gp_agree(gpart_context *ctx);
gpart_status gp_sum(gpart_context *ctx, uint64_t *values, size_t count);
/* The greatest of the ranks' values, and the sum of those of the lower ranks. 0 after a failure. */
uint64_t gp_most(gpart_context *ctx, uint64_t value);
uint64_t gp_sum_before(gpart_context *ctx, uint64_t value);
/* Replaces the bytes by those of all ranks, in their order. */
gpart_status gp_concatenate(gp_buffer *bytes);
/* Replaces the bytes by those of the first rank. */
gpart_status gp_broadcast(gp_buffer *bytes);
/* Sends out[r] to each rank r, and leaves what r sent in in[r]. It empties `out`. */
gpart_status gp_all_to_all(gpart_context *ctx, gp_buffer *out, gp_buffer *in);

/* A buffer for each rank, or NULL. */
gp_buffer *gp_buffers_new(gpart_context *ctx);
void gp_buffers_free(gpart_context *ctx, gp_buffer *buffers);

#endif
