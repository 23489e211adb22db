/* The distinct triples of the whole graph, for what runs above the parts. */
#ifndef GPART_QUERY_RUN_PRIMARIES_H
#define GPART_QUERY_RUN_PRIMARIES_H

#include "query/algebra.h"
#include "query/store/store.h"

/* Start one with its store and the terms to match, where GP_NONE is any; not the subject and the
 * object without the predicate. */
typedef struct {
  const gp_store *store;
  uint32_t wanted[3];
  uint32_t triple[3];

  uint32_t next_part;
  bool at_owner;
  gp_matches matches;
  uint64_t next_match;
} gp_primaries;

/* Sets `triple` to the next, or returns false. */
bool gp_primaries_next(gp_primaries *cursor);

#endif
