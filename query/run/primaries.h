/* The distinct triples of the whole graph, for what runs above the parts. */
#ifndef GPART_QUERY_RUN_PRIMARIES_H
#define GPART_QUERY_RUN_PRIMARIES_H

#include "query/algebra.h"
#include "query/store/store.h"
#include "query/table.h"

/* Triples that were brought from all ranks, by rising subject and by rising object. */
typedef struct gp_triple_copy {
  gp_table by_subject, by_object;
} gp_triple_copy;

/* Start one with its store and the terms to match, where GP_NONE is any; not the subject and the
 * object without the predicate. */
typedef struct {
  const gp_store *store;
  const gp_triple_copy *copy; /* read in place of the store, unless NULL */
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
