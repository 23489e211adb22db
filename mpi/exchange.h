/* Sending any amount between all ranks, in rounds of bounded size. */
#ifndef GPART_MPI_EXCHANGE_H
#define GPART_MPI_EXCHANGE_H

#include "mpi/collective.h"

/* Gets whole records, in the order in which their sender added them. */
typedef void gp_receiver(void *self, uint32_t sender, gp_text records);

typedef struct {
  gpart_context *ctx;
  gp_receiver *receive;
  void *self;
  gp_buffer *out, *in;
  uint64_t pending; /* bytes */
  bool enough;      /* a receiver sets it to want no more; the next round tells every rank */
  bool over;        /* every rank is done */
} gp_exchange;

gp_exchange gp_exchange_begin(gpart_context *ctx, gp_receiver *receive, void *self);
/* Adds to the record that is being made for a rank. */
void gp_exchange_add(gp_exchange *exchange, uint32_t rank, const void *bytes, size_t length);
/* Call it between records. Returns whether it sent a round. */
bool gp_exchange_pause(gp_exchange *exchange);
/* Every rank must call it, however little it had to send. */
gpart_status gp_exchange_end(gp_exchange *exchange);

/* Adds a record that is one piece. */
static inline void gp_exchange_send(gp_exchange *exchange, uint32_t rank, const void *record,
                                    size_t length) {
  gp_exchange_add(exchange, rank, record, length);
  gp_exchange_pause(exchange);
}

#endif
