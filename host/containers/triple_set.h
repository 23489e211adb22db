/* A set of triple indexes, kept as runs in variable-length integers. The triples of a subject are
 * neighbours, so a part costs well under a byte for each triple that it stores, at any k. */
#ifndef GPART_HOST_CONTAINERS_TRIPLE_SET_H
#define GPART_HOST_CONTAINERS_TRIPLE_SET_H

#include "host/runtime/context.h"

typedef struct {
  uint64_t begin, end;
} gp_run;

/* All zero is the empty set. */
typedef struct {
  uint64_t count;
  uint8_t *bytes; /* gap and length of each run but the last */
  size_t length, capacity;
  uint64_t encoded_end; /* where the last run in `bytes` ends */
  gp_run last;
} gp_triple_set;

/* Adds [begin, end), which lies after all that the set holds. Returns false when out of memory. */
bool gp_triple_set_append(gpart_context *ctx, gp_triple_set *set, uint64_t begin, uint64_t end);
/* Adds the indexes of the set bits in `words` words to an empty set. */
bool gp_triple_set_from_bits(gpart_context *ctx, gp_triple_set *set, const uint64_t *bits,
                             uint64_t words);
void gp_triple_set_free(gpart_context *ctx, gp_triple_set *set);

/* Walks a set's runs in order: `for (gp_runs runs = {.set = set}; gp_runs_next(&runs);)`. */
typedef struct {
  const gp_triple_set *set;
  size_t position;
  gp_run run;
} gp_runs;

bool gp_runs_next(gp_runs *runs);

#endif
