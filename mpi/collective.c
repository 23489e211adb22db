/* MPI's default error handler ends the whole job, so its calls return only on success. */
#include "mpi/collective.h"

#include <mpi.h>

enum { MOST_BYTES = 1 << 28 }; /* in one message, whose counts are of type int */

static int piece(uint64_t length, uint64_t done) {
  return done >= length ? 0 : (int)(length - done < MOST_BYTES ? length - done : MOST_BYTES);
}

gpart_status gp_agree(gpart_context *ctx) {
  gp_communicator *communicator = (gp_communicator *)ctx->ranks;
  if (communicator->failed)
    return gp_status(ctx);
  const int none = (int)communicator->ranks.count;
  int culprit = gp_status(ctx) ? (int)communicator->ranks.rank : none;
  MPI_Allreduce(MPI_IN_PLACE, &culprit, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  if (culprit == none)
    return GPART_OK; /* even if a deadline has just passed: the others go on */
  int status = ctx->status;
  MPI_Bcast(&status, 1, MPI_INT, culprit, MPI_COMM_WORLD);
  MPI_Bcast(ctx->message, sizeof ctx->message, MPI_CHAR, culprit, MPI_COMM_WORLD);
  communicator->failed = true;
  ctx->status = status;
  return (gpart_status)status;
}

gpart_status gp_sum(gpart_context *ctx, uint64_t *values, size_t count) {
  if (gp_agree(ctx))
    return gp_status(ctx);
  const uint64_t bytes = count * sizeof *values;
  for (uint64_t done = 0; done < bytes; done += MOST_BYTES)
    MPI_Allreduce(MPI_IN_PLACE, values + done / sizeof *values,
                  piece(bytes, done) / (int)sizeof *values, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
  return GPART_OK;
}

uint64_t gp_most(gpart_context *ctx, uint64_t value) {
  if (gp_agree(ctx))
    return 0;
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_MAX, MPI_COMM_WORLD);
  return value;
}

uint64_t gp_sum_before(gpart_context *ctx, uint64_t value) {
  uint64_t through = value;
  if (!gp_agree(ctx))
    MPI_Scan(&value, &through, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
  return through - value;
}

gpart_status gp_broadcast(gp_buffer *bytes) {
  gpart_context *ctx = bytes->ctx;
  const bool first = ctx->ranks->rank == 0;
  uint64_t length = first ? bytes->length : 0;
  if (!gp_sum(ctx, &length, 1) && !first) {
    bytes->length = 0;
    bytes->length = gp_buffer_reserve(bytes, length) ? length : 0;
  }
  if (gp_agree(ctx))
    return gp_status(ctx);
  for (uint64_t done = 0; done < length; done += MOST_BYTES)
    MPI_Bcast(bytes->bytes + done, piece(length, done), MPI_BYTE, 0, MPI_COMM_WORLD);
  return GPART_OK;
}

/* In step d each rank sends to the one d ahead, so that no rank is sent to by all at once. */
static void transfer(gp_ranks *ranks, const gp_buffer *out, gp_buffer *in) {
  for (uint32_t d = 0; d < ranks->count; d++) {
    const uint32_t to = (ranks->rank + d) % ranks->count,
                   from = (ranks->rank + ranks->count - d) % ranks->count;
    ranks->bytes_sent += d > 0 ? out[to].length : 0;
    for (uint64_t done = 0; done < out[to].length || done < in[from].length; done += MOST_BYTES) {
      const int sent = piece(out[to].length, done), taken = piece(in[from].length, done);
      MPI_Sendrecv(sent ? out[to].bytes + done : NULL, sent, MPI_BYTE,
                   sent ? (int)to : MPI_PROC_NULL, 0, taken ? in[from].bytes + done : NULL, taken,
                   MPI_BYTE, taken ? (int)from : MPI_PROC_NULL, 0, MPI_COMM_WORLD,
                   MPI_STATUS_IGNORE);
    }
  }
}

gpart_status gp_all_to_all(gpart_context *ctx, gp_buffer *out, gp_buffer *in) {
  const uint32_t count = ctx->ranks->count;
  uint64_t *lengths = gp_alloc(ctx, count, sizeof *lengths);
  if (!gp_agree(ctx)) {
    for (uint32_t r = 0; r < count; r++)
      lengths[r] = out[r].length;
    MPI_Alltoall(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, lengths, 1, MPI_UINT64_T, MPI_COMM_WORLD);
    for (uint32_t r = 0; r < count; r++) {
      in[r].length = 0;
      in[r].length = gp_buffer_reserve(&in[r], lengths[r]) ? lengths[r] : 0;
    }
  }
  gp_free(ctx, lengths);
  if (gp_agree(ctx))
    return gp_status(ctx);
  transfer(ctx->ranks, out, in);
  for (uint32_t r = 0; r < count; r++)
    out[r].length = 0;
  return GPART_OK;
}

gpart_status gp_concatenate(gp_buffer *bytes) {
  gpart_context *ctx = bytes->ctx;
  gp_buffer *views = gp_buffers_new(ctx), *in = gp_buffers_new(ctx);
  for (uint32_t r = 0; views && r < ctx->ranks->count; r++)
    views[r] = *bytes;
  const bool arrived = !gp_all_to_all(ctx, views, in);
  bytes->length = 0;
  for (uint32_t r = 0; arrived && r < ctx->ranks->count; r++)
    gp_buffer_add(bytes, in[r].bytes, in[r].length);
  gp_free(ctx, views);
  gp_buffers_free(ctx, in);
  return gp_status(ctx);
}

gp_buffer *gp_buffers_new(gpart_context *ctx) {
  gp_buffer *buffers = gp_alloc(ctx, ctx->ranks->count, sizeof *buffers);
  for (uint32_t r = 0; buffers && r < ctx->ranks->count; r++)
    buffers[r] = (gp_buffer){.ctx = ctx};
  return buffers;
}

void gp_buffers_free(gpart_context *ctx, gp_buffer *buffers) {
  for (uint32_t r = 0; buffers && r < ctx->ranks->count; r++)
    gp_buffer_free(&buffers[r]);
  gp_free(ctx, buffers);
}
