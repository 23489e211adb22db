/* Moving solutions between ranks, in rounds of bounded size. A rank knows only its own terms' ids,
 * so terms cross as text, once in each round. */
#ifndef GPART_MPI_QUERY_SHUFFLE_H
#define GPART_MPI_QUERY_SHUFFLE_H

#include "mpi/exchange.h"
#include "query/table.h"
#include "query/values/evaluate.h"

typedef struct {
  enum {
    GP_TO_FIRST,
    GP_TO_OUTPUT, /* as the first, to a sink that neither keeps nor compares the terms */
    GP_TO_ALL,
    GP_BY_KEYS
  } kind;
  uint32_t key_count;
  const uint32_t *keys; /* columns; NULL for the first `key_count` */
} gp_routing;

typedef struct {
  const gp_environment *environment;
  gp_routing routing;
  gp_sink sink;
  gp_table arrived;
  gp_exchange exchange;
  gp_row_set *spelt; /* by rank: the terms sent to it in this round */
} gp_shuffle;

/* `columns` is an empty table of the rows to come. They reach `sink` on the ranks that they go
 * to. */
void gp_shuffle_begin(gp_shuffle *shuffle, const gp_environment *environment,
                      const gp_table *columns, gp_routing routing, gp_sink sink);
/* A sink's function. Every rank must then call gp_shuffle_end(), however many rows it had. */
bool gp_shuffle_take(void *shuffle, const gp_table *rows);
gpart_status gp_shuffle_end(gp_shuffle *shuffle);

/* Replaces a table by the rows that come to this rank. */
gpart_status gp_shuffle_table(const gp_environment *environment, gp_table *table,
                              gp_routing routing);

#endif
