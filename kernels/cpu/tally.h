/* One thread's table for summing the arcs of a row by key. It is sized to the row, so it stays in
 * the first-level cache for all but hubs, and adding to it does not branch on the key being new. */
#ifndef GPART_KERNELS_CPU_TALLY_H
#define GPART_KERNELS_CPU_TALLY_H

#include "host/model/links.h"
#include "host/runtime/memory.h"

typedef struct {
  uint32_t key; /* GP_NONE in a free slot */
  uint32_t note;
  uint64_t sum;
} gp_tally_slot;

/* All zero is a valid start. */
typedef struct {
  gp_tally_slot *slots;
  uint32_t *used; /* the slots in use, in order of arrival */
  uint64_t capacity;
  uint32_t count, mask, multiplier, shift;
} gp_tally;

bool gp_tally_grow(gpart_context *ctx, gp_tally *tally, uint64_t capacity);
void gp_tally_free(gpart_context *ctx, gp_tally *tally);

/* Readies an empty tally for `arcs` additions of keys below `keys`. False when out of memory. */
static inline bool gp_tally_prepare(gpart_context *ctx, gp_tally *tally, uint64_t arcs,
                                    uint32_t keys) {
  const uint64_t wanted = arcs < 4096 ? arcs * 8 : arcs * 2;
  const bool direct = keys <= (wanted | 1023);
  const uint32_t bits = 64 - (uint32_t)__builtin_clzll((direct ? keys : wanted) | 511);
  tally->count = 0;
  tally->mask = (uint32_t)(((uint64_t)1 << bits) - 1);
  tally->multiplier = direct ? 1 : 0x9E3779B1U;
  tally->shift = direct ? 0 : 32 - bits;
  return tally->mask < tally->capacity || gp_tally_grow(ctx, tally, (uint64_t)1 << bits);
}

static inline gp_tally_slot *gp_tally_add(gp_tally *tally, uint32_t key, uint64_t weight) {
  GP_ASSERT(key != GP_NONE && tally->count <= tally->mask);
  uint32_t at = (key * tally->multiplier) >> tally->shift;
  /* Zero if the slot is this key's or free. Two comparisons would make a branch on which it is. */
  while (__builtin_expect((uint64_t)(tally->slots[at].key ^ key) * ~tally->slots[at].key != 0, 0))
    at = (at + 1) & tally->mask;
  gp_tally_slot *slot = &tally->slots[at];
  tally->used[tally->count] = at;
  tally->count += slot->key == GP_NONE;
  slot->key = key;
  slot->sum += weight;
  return slot;
}

/* Returns entry `index` of `count`, and frees its slot. Every entry must be taken. */
static inline gp_tally_slot gp_tally_take(gp_tally *tally, uint32_t index) {
  gp_tally_slot *slot = &tally->slots[tally->used[index]];
  const gp_tally_slot entry = *slot;
  *slot = (gp_tally_slot){.key = GP_NONE};
  return entry;
}

#endif
