#include "mpi/partition/inquiry.h"

enum { ITEMS_PER_ROUND = 1 << 16 };

static gp_question *questions_in(const gp_buffer *message, size_t *count) {
  *count = message->length / sizeof(gp_question);
  return (void *)message->bytes;
}

static void ask_round(const gp_inquiry *inquiry, uint64_t first, uint64_t end, gp_buffer *own,
                      gp_buffer *theirs) {
  gpart_context *ctx = own->ctx;
  for (uint64_t item = first; item < end; item++) {
    gp_question question = {.item = (uint32_t)item};
    const uint32_t rank = inquiry->pose(inquiry->self, &question);
    if (rank != GP_NONE)
      gp_buffer_add(&own[rank], (const char *)&question, sizeof question);
  }
  if (gp_all_to_all(ctx, own, theirs))
    return;
  size_t count = 0;
  for (uint32_t rank = 0; rank < ctx->ranks->count; rank++)
    for (gp_question *next = questions_in(&theirs[rank], &count); count > 0; count--)
      inquiry->answer(inquiry->self, next++);
  if (gp_all_to_all(ctx, theirs, own))
    return;
  for (uint32_t rank = 0; rank < ctx->ranks->count; rank++) {
    for (const gp_question *next = questions_in(&own[rank], &count); count > 0; count--)
      inquiry->learn(inquiry->self, next++);
    gp_buffer_free(&own[rank]);
    gp_buffer_free(&theirs[rank]);
  }
}

gpart_status gp_inquire(gpart_context *ctx, const gp_inquiry *inquiry, uint32_t item_count) {
  gp_buffer *own = gp_buffers_new(ctx), *theirs = gp_buffers_new(ctx);
  const uint64_t most = gp_most(ctx, item_count);
  for (uint64_t first = 0; first < most && !gp_status(ctx); first += ITEMS_PER_ROUND) {
    const uint64_t end = first + ITEMS_PER_ROUND;
    ask_round(inquiry, first, end < item_count ? end : item_count, own, theirs);
  }
  gp_buffers_free(ctx, own);
  gp_buffers_free(ctx, theirs);
  return gp_status(ctx);
}
