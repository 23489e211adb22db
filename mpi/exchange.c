/* A message is records, and then a byte of flags. */
#include "mpi/exchange.h"

enum { ROUND_BYTES = 1 << 20 };
enum { DONE = 1, ENOUGH = 2 };

gp_exchange gp_exchange_begin(gpart_context *ctx, gp_receiver *receive, void *self) {
  return (gp_exchange){ctx, receive, self, gp_buffers_new(ctx), .in = gp_buffers_new(ctx)};
}

void gp_exchange_add(gp_exchange *exchange, uint32_t rank, const void *bytes, size_t length) {
  GP_ASSERT(rank < exchange->ctx->ranks->count);
  if (exchange->out)
    gp_buffer_add(&exchange->out[rank], bytes, length);
  exchange->pending += length;
}

/* Any one buffer may get a whole round, so none keeps its memory. */
static void send_round(gp_exchange *exchange, bool done) {
  const uint32_t count = exchange->ctx->ranks->count;
  const char flags = (char)((done ? DONE : 0) | (exchange->enough ? ENOUGH : 0));
  for (uint32_t rank = 0; rank < count; rank++)
    gp_exchange_add(exchange, rank, &flags, 1);
  exchange->pending = 0;
  exchange->over = true;
  const bool arrived = !gp_all_to_all(exchange->ctx, exchange->out, exchange->in);
  for (uint32_t rank = 0; exchange->out && rank < count; rank++)
    gp_buffer_free(&exchange->out[rank]);
  for (uint32_t rank = 0; arrived && rank < count; rank++) {
    gp_buffer *message = &exchange->in[rank];
    const char theirs = message->bytes[--message->length];
    exchange->over &= (theirs & DONE) != 0;
    exchange->enough |= (theirs & ENOUGH) != 0;
    if (message->length > 0 && exchange->ctx->status == GPART_OK)
      exchange->receive(exchange->self, rank, gp_buffer_text(message));
    gp_buffer_free(message);
  }
}

bool gp_exchange_pause(gp_exchange *exchange) {
  const bool full = exchange->pending >= ROUND_BYTES;
  if (full)
    send_round(exchange, false);
  return full;
}

gpart_status gp_exchange_end(gp_exchange *exchange) {
  while (!exchange->over)
    send_round(exchange, true);
  gp_buffers_free(exchange->ctx, exchange->out);
  gp_buffers_free(exchange->ctx, exchange->in);
  return gp_status(exchange->ctx);
}
