/* The terms of one call are candidates, numbered in order from the dictionary's count. Each claims
 * its term's slot, and the lowest number keeps it, so the outcome does not depend on timing. The
 * winners then take consecutive ids and copy their text straight to its final place. */
#include "host/model/dictionary.h"

#include "host/runtime/threads.h"

enum { PREFETCH_DISTANCE = 8 };

typedef struct {
  const gp_term_set *set;
  _Atomic uint64_t *slot; /* NULL if the term has an id from an earlier call */
  uint32_t index;
  bool won;
} candidate;

/* One set's part in a call. */
typedef struct {
  gp_term_set *set;
  candidate *candidates;
  uint32_t first_number;
  uint64_t id, offset; /* the winners' count and bytes, and then where they begin */
} share;

static uint64_t load(const _Atomic uint64_t *slot) {
  return atomic_load_explicit(slot, memory_order_relaxed);
}

static uint64_t pack(uint32_t hash, uint32_t id) {
  return (uint64_t)hash << 32 | (id + 1);
}

static uint32_t id_in(uint64_t slot) {
  return (uint32_t)slot - 1;
}

/* The high bits choose the slot, so that growing the table walks both tables in order. */
static size_t home(uint32_t hash, unsigned bits) {
  return (uint64_t)hash << 32 >> (64 - bits);
}

static bool reserve_slots(gp_dictionary *d, uint64_t terms) {
  unsigned bits = d->slots ? d->slot_bits : 10;
  while (terms > (uint64_t)5 << (bits - 3))
    bits++;
  if (bits == d->slot_bits)
    return true;
  const size_t mask = ((size_t)1 << bits) - 1;
  _Atomic uint64_t *slots = gp_alloc_zeroed(d->ctx, mask + 1, sizeof *slots);
  if (!slots)
    return false;
  const size_t old_count = d->slots ? (size_t)1 << d->slot_bits : 0;
#pragma omp parallel for num_threads(gp_threads_for(d->ctx, old_count))
  for (size_t i = 0; i < old_count; i++) {
    const uint64_t slot = load(&d->slots[i]);
    size_t at = home((uint32_t)(slot >> 32), bits);
    while (slot && !atomic_compare_exchange_strong(&slots[at], &(uint64_t){0}, slot))
      at = (at + 1) & mask;
  }
  gp_free(d->ctx, (void *)d->slots);
  d->slots = slots;
  d->slot_bits = bits;
  return true;
}

static gp_text text_of(const gp_dictionary *d, const candidate *all, uint32_t id) {
  if (id < d->terms.count)
    return gp_term_text(&d->terms, id);
  const candidate *c = &all[id - d->terms.count];
  return gp_term_set_text(c->set, c->index);
}

/* Returns the term's slot, which then holds `number` or something lower. */
static _Atomic uint64_t *claim(const gp_dictionary *d, const candidate *all, gp_text term,
                               uint32_t hash, uint32_t number) {
  const size_t mask = ((size_t)1 << d->slot_bits) - 1;
  const uint64_t mine = pack(hash, number);
  for (size_t at = home(hash, d->slot_bits);; at = (at + 1) & mask) {
    _Atomic uint64_t *slot = &d->slots[at];
    uint64_t seen = atomic_load(slot);
    if (seen == 0 && atomic_compare_exchange_strong(slot, &seen, mine))
      return slot;
    if (seen >> 32 != hash || !gp_text_equal(text_of(d, all, id_in(seen)), term))
      continue;
    while (mine < seen && !atomic_compare_exchange_weak(slot, &seen, mine)) {
    }
    return slot;
  }
}

/* The id that a term probably has from an earlier call, or GP_NONE. */
static uint32_t likely_id(const gp_dictionary *d, uint32_t hash) {
  const uint64_t slot = load(&d->slots[home(hash, d->slot_bits)]);
  return slot >> 32 == hash && id_in(slot) < d->terms.count ? id_in(slot) : GP_NONE;
}

/* A look-up misses the cache three times in a chain: slot, offset, text. */
static void prefetch(const gp_dictionary *d, const gp_term_set *set, size_t index) {
  const size_t step = PREFETCH_DISTANCE;
  if (index + 3 * step >= set->count)
    return;
  const gp_term_entry *entry = &set->entries[index];
  __builtin_prefetch((const void *)&d->slots[home(entry[3 * step].hash, d->slot_bits)]);
  const uint32_t far = likely_id(d, entry[2 * step].hash);
  if (far != GP_NONE)
    __builtin_prefetch(&d->terms.offsets[far]);
  const uint32_t near = likely_id(d, entry[step].hash);
  if (near != GP_NONE) {
    __builtin_prefetch(d->terms.text + d->terms.offsets[near]);
    __builtin_prefetch(d->terms.text + d->terms.offsets[near + 1] - 1);
  }
}

static void claim_all(const gp_dictionary *d, const candidate *all, const share *s) {
  for (uint32_t i = 0; i < s->set->count; i++) {
    prefetch(d, s->set, i);
    gp_term_entry *entry = &s->set->entries[i];
    s->candidates[i] = (candidate){.set = s->set, .index = i};
    _Atomic uint64_t *slot =
        claim(d, all, gp_term_set_text(s->set, i), entry->hash, s->first_number + i);
    entry->value = id_in(load(slot));
    GP_ASSERT(entry->value <= s->first_number + i);
    if (entry->value >= d->terms.count)
      s->candidates[i].slot = slot;
  }
}

static void count_winners(share *s) {
  uint64_t count = 0;
  uint64_t bytes = 0;
  for (uint32_t i = 0; i < s->set->count; i++) {
    candidate *c = &s->candidates[i];
    c->won = c->slot && id_in(load(c->slot)) == s->first_number + i;
    count += c->won;
    bytes += c->won ? s->set->entries[i].length : 0;
  }
  s->id = count;
  s->offset = bytes;
}

static bool place_winners(gp_dictionary *d, share *shares, size_t count) {
  uint64_t id = d->terms.count;
  uint64_t offset = id > 0 ? d->terms.offsets[id] : 0;
  for (size_t i = 0; i < count; i++) {
    const share counted = shares[i];
    shares[i].id = id;
    shares[i].offset = offset;
    id += counted.id;
    offset += counted.offset;
  }
  if (!gp_reserve(d->ctx, &d->terms.offsets, &d->offset_capacity, id + 1, sizeof(uint64_t)) ||
      !gp_reserve(d->ctx, &d->terms.text, &d->text_capacity, offset, 1))
    return false;
  d->terms.count = (uint32_t)id;
  d->terms.offsets[id] = offset;
  return true;
}

static void store_winners(const gp_dictionary *d, share s) {
  for (uint32_t i = 0; i < s.set->count; i++) {
    candidate *c = &s.candidates[i];
    if (!c->won)
      continue;
    gp_term_entry *entry = &s.set->entries[i];
    entry->value = (uint32_t)s.id++;
    GP_ASSERT(entry->value < d->terms.count);
    atomic_store_explicit(c->slot, pack(entry->hash, entry->value), memory_order_relaxed);
    c->slot = NULL;
    d->terms.offsets[entry->value] = s.offset;
    memcpy(d->terms.text + s.offset, s.set->text.bytes + entry->offset, entry->length);
    s.offset += entry->length;
  }
}

static void tell_losers(const share *s) {
  for (uint32_t i = 0; i < s->set->count; i++)
    if (s->candidates[i].slot)
      s->set->entries[i].value = id_in(load(s->candidates[i].slot));
}

static void number(gp_dictionary *d, const candidate *all, share *shares, size_t count,
                   int threads) {
  bool placed = false;
#pragma omp parallel num_threads(threads)
  {
#pragma omp for schedule(dynamic)
    for (size_t i = 0; i < count; i++)
      claim_all(d, all, &shares[i]);
#pragma omp for
    for (size_t i = 0; i < count; i++)
      count_winners(&shares[i]);
#pragma omp single
    placed = place_winners(d, shares, count);
    if (placed) {
#pragma omp for
      for (size_t i = 0; i < count; i++)
        store_winners(d, shares[i]);
#pragma omp for nowait
      for (size_t i = 0; i < count; i++)
        tell_losers(&shares[i]);
    }
  }
}

gpart_status gp_dictionary_add(gp_dictionary *dictionary, gp_term_set *const *sets, size_t count) {
  gpart_context *ctx = dictionary->ctx;
  uint64_t total = 0;
  for (size_t i = 0; i < count; i++)
    total += sets[i]->count;
  if (dictionary->terms.count + total >= GP_NONE)
    return gp_fail(ctx, GPART_BAD_INPUT, "the input has more terms than 32-bit ids can number");
  gp_scope scope = {.ctx = ctx};
  candidate *all = gp_scope_alloc(&scope, total, sizeof *all);
  share *shares = gp_scope_alloc(&scope, count, sizeof *shares);
  if (all && shares && reserve_slots(dictionary, dictionary->terms.count + total)) {
    uint32_t first = 0;
    for (size_t i = 0; i < count; first += sets[i++]->count)
      shares[i] = (share){sets[i], all + first, dictionary->terms.count + first, 0, 0};
    number(dictionary, all, shares, count, count > 1 && total > 256 ? ctx->threads : 1);
  }
  return gp_scope_close(&scope);
}

gp_term_entry *gp_dictionary_entries(gp_dictionary *dictionary) {
  gpart_context *ctx = dictionary->ctx;
  const uint64_t *offsets = dictionary->terms.offsets;
  gp_term_entry *entries = gp_alloc(ctx, dictionary->terms.count, sizeof *entries);
  const size_t slot_count = entries && dictionary->slots ? (size_t)1 << dictionary->slot_bits : 0;
#pragma omp parallel for num_threads(gp_threads_for(ctx, slot_count))
  for (size_t i = 0; i < slot_count; i++) {
    const uint64_t slot = load(&dictionary->slots[i]);
    const uint32_t id = id_in(slot);
    if (slot)
      entries[id] =
          (gp_term_entry){offsets[id], offsets[id + 1] - offsets[id], (uint32_t)(slot >> 32), 0};
  }
  gp_free(ctx, (void *)dictionary->slots);
  dictionary->slots = NULL;
  return entries;
}

gpart_status gp_dictionary_finish(gp_dictionary *dictionary, gp_terms *terms) {
  gpart_context *ctx = dictionary->ctx;
  gp_terms *own = &dictionary->terms;
  const uint64_t bytes = own->count > 0 ? own->offsets[own->count] : 0;
  uint64_t *offsets = gp_resize(ctx, own->offsets, (size_t)own->count + 1, sizeof *offsets);
  own->offsets = offsets ? offsets : own->offsets;
  char *text = gp_resize(ctx, own->text, bytes, 1);
  own->text = text ? text : own->text;
  if (offsets && text) {
    offsets[own->count] = bytes;
    *terms = *own;
    *own = (gp_terms){0};
  }
  gp_dictionary_free(dictionary);
  return gp_status(ctx);
}

void gp_dictionary_free(gp_dictionary *dictionary) {
  gp_free(dictionary->ctx, dictionary->terms.offsets);
  gp_free(dictionary->ctx, dictionary->terms.text);
  gp_free(dictionary->ctx, (void *)dictionary->slots);
  *dictionary = (gp_dictionary){.ctx = dictionary->ctx};
}
