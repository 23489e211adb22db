/* A small set of strings for one thread, numbered in the order of their first addition. */
#ifndef GPART_HOST_CONTAINERS_TERM_SET_H
#define GPART_HOST_CONTAINERS_TERM_SET_H

#include "host/containers/buffer.h"

typedef struct {
  size_t offset, length; /* in the set's text */
  uint32_t hash;
  uint32_t value; /* the owner's to use */
} gp_term_entry;

/* Start one with `gp_term_set set = {.text.ctx = ctx}`. */
typedef struct {
  gp_buffer text;
  gp_term_entry *entries; /* room for slot_count / GP_SLOTS_PER_TERM */
  uint32_t *slots;        /* an entry's number + 1, or 0 */
  uint32_t count, slot_count;
} gp_term_set;

enum { GP_SLOTS_PER_TERM = 4 };

static inline gp_text gp_term_set_text(const gp_term_set *set, uint32_t term) {
  GP_ASSERT(term < set->count);
  return (gp_text){set->text.bytes + set->entries[term].offset, set->entries[term].length};
}

/* The number of the term, which is copied if it is new. GP_NONE when out of memory. */
uint32_t gp_term_set_add(gp_term_set *set, gp_text term);
/* The number of the term, or GP_NONE. */
uint32_t gp_term_set_find(const gp_term_set *set, gp_text term);
/* Takes out the terms from number `count` on. */
void gp_term_set_truncate(gp_term_set *set, uint32_t count);
/* Gives a term another text, which may be that of another. The set can then only be listed, cleared
 * or freed. */
void gp_term_set_respell(gp_term_set *set, uint32_t term, gp_text text);
/* Empties the set, and keeps its memory. */
void gp_term_set_clear(gp_term_set *set);
void gp_term_set_free(gp_term_set *set);

#endif
