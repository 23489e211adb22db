/* Gives each term an id, in the order of first occurrence, on many threads. */
#ifndef GPART_HOST_MODEL_DICTIONARY_H
#define GPART_HOST_MODEL_DICTIONARY_H

#include "host/containers/term_set.h"
#include "host/model/graph.h"

/* Start one with `gp_dictionary dictionary = {.ctx = ctx}`. */
typedef struct {
  gpart_context *ctx;
  gp_terms terms;
  size_t offset_capacity, text_capacity;
  _Atomic uint64_t *slots; /* hash << 32 | id + 1, or 0 */
  unsigned slot_bits;
} gp_dictionary;

/* Adds the sets' terms as if one by one, in order, and leaves each one's id in its `value`.
 * After a failure the dictionary can only be freed. */
gpart_status gp_dictionary_add(gp_dictionary *dictionary, gp_term_set *const *sets, size_t count);
/* The terms by id, as entries of a set whose text is the dictionary's, for the caller to free.
 * Nothing can be added afterwards. NULL on failure. */
gp_term_entry *gp_dictionary_entries(gp_dictionary *dictionary);
/* Moves the terms out, and frees the rest. */
gpart_status gp_dictionary_finish(gp_dictionary *dictionary, gp_terms *terms);
void gp_dictionary_free(gp_dictionary *dictionary);

#endif
