/* Asking other ranks about many items, in rounds of bounded size. */
#ifndef GPART_MPI_PARTITION_INQUIRY_H
#define GPART_MPI_PARTITION_INQUIRY_H

#include "mpi/collective.h"

typedef struct {
  uint32_t item;  /* the asker's */
  uint32_t key;   /* what the other rank knows it by */
  uint64_t value; /* there, and back */
} gp_question;

typedef struct {
  void *self;
  /* Fills in the question about its item. Returns the rank to ask, or GP_NONE. */
  uint32_t (*pose)(void *self, gp_question *question);
  void (*answer)(void *self, gp_question *question);
  void (*learn)(void *self, const gp_question *answered);
} gp_inquiry;

/* Every rank calls it, each with its own number of items. */
gpart_status gp_inquire(gpart_context *ctx, const gp_inquiry *inquiry, uint32_t item_count);

#endif
