#include "host/containers/term_set.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

static uint32_t hash_of(gp_text term) {
  return (uint32_t)XXH3_64bits(term.bytes, term.length);
}

static inline uint32_t *slot_of(const gp_term_set *set, gp_text term, uint32_t hash) {
  GP_ASSERT(set->count < set->slot_count);
  for (uint32_t at = hash;; at++) {
    uint32_t *slot = &set->slots[at & (set->slot_count - 1)];
    if (*slot == 0 || (set->entries[*slot - 1].hash == hash &&
                       gp_text_equal(gp_term_set_text(set, *slot - 1), term)))
      return slot;
  }
}

static bool grow(gp_term_set *set) {
  gpart_context *ctx = set->text.ctx;
  if (set->slot_count > UINT32_MAX / 2) {
    gp_fail(ctx, GPART_BAD_INPUT, "too many terms on one line");
    return false;
  }
  const uint32_t slot_count = set->slot_count ? set->slot_count * 2 : 256;
  gp_term_entry *entries =
      gp_resize(ctx, set->entries, slot_count / GP_SLOTS_PER_TERM, sizeof *entries);
  if (!entries)
    return false;
  set->entries = entries;
  uint32_t *slots = gp_alloc_zeroed(ctx, slot_count, sizeof *slots);
  if (!slots)
    return false;
  gp_free(ctx, set->slots);
  set->slots = slots;
  set->slot_count = slot_count;
  for (uint32_t term = 0; term < set->count; term++)
    *slot_of(set, gp_term_set_text(set, term), entries[term].hash) = term + 1;
  return true;
}

uint32_t gp_term_set_add(gp_term_set *set, gp_text term) {
  if (set->count == set->slot_count / GP_SLOTS_PER_TERM && !grow(set))
    return GP_NONE;
  const uint32_t hash = hash_of(term);
  uint32_t *slot = slot_of(set, term, hash);
  if (*slot == 0) {
    set->entries[set->count] = (gp_term_entry){set->text.length, term.length, hash, 0};
    if (!gp_buffer_add(&set->text, term.bytes, term.length))
      return GP_NONE;
    *slot = ++set->count;
  }
  return *slot - 1;
}

uint32_t gp_term_set_find(const gp_term_set *set, gp_text term) {
  const uint32_t slot = set->count > 0 ? *slot_of(set, term, hash_of(term)) : 0;
  return slot > 0 ? slot - 1 : GP_NONE;
}

/* The newest term is on no other's way to its slot. */
void gp_term_set_truncate(gp_term_set *set, uint32_t count) {
  while (set->count > count) {
    const gp_term_entry *newest = &set->entries[set->count - 1];
    *slot_of(set, gp_term_set_text(set, set->count - 1), newest->hash) = 0;
    set->text.length = newest->offset;
    set->count--;
  }
}

void gp_term_set_respell(gp_term_set *set, uint32_t term, gp_text text) {
  const gp_term_entry entry = {set->text.length, text.length, hash_of(text), 0};
  if (gp_buffer_add(&set->text, text.bytes, text.length))
    set->entries[term] = entry;
}

void gp_term_set_clear(gp_term_set *set) {
  if (set->count > 0)
    memset(set->slots, 0, set->slot_count * sizeof *set->slots);
  set->count = 0;
  set->text.length = 0;
}

void gp_term_set_free(gp_term_set *set) {
  gp_free(set->text.ctx, set->entries);
  gp_free(set->text.ctx, set->slots);
  gp_buffer_free(&set->text);
  *set = (gp_term_set){.text = set->text};
}
