/* The terms of the open parts, by id and by spelling, and their predicates' statistics. */
#include "query/store/index.h"

#include "host/containers/buffer.h"
#include "host/runtime/threads.h"

#include <stdlib.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

static uint64_t word_count(const gp_directory_header *header) {
  return header->id_bound / 32 + 1;
}

uint64_t gp_directory_place(gp_directory *directory, void *block) {
  const gp_directory_header *header = &directory->header;
  directory->slot_count = header->terms + header->terms / 2ULL + 1;
  const uint64_t words = header->predicates * sizeof(gp_predicate_entry);
  const uint64_t homes = words + word_count(header) * sizeof(gp_id_word);
  const uint64_t slots = homes + header->terms * sizeof(gp_home);
  if (block) {
    directory->predicates = block;
    directory->words = (void *)((char *)block + words);
    directory->homes = (void *)((char *)block + homes);
    directory->slots = (void *)((char *)block + slots);
  }
  return slots + directory->slot_count * sizeof(uint64_t);
}

static inline gp_home *home_of(const gp_directory *directory, uint32_t term) {
  if (term >= directory->header.id_bound)
    return NULL;
  if (directory->header.terms == directory->header.id_bound)
    return &directory->homes[term];
  const gp_id_word word = directory->words[term / 32];
  const uint32_t bit = 1U << term % 32;
  const uint32_t rank = word.before + (uint32_t)__builtin_popcount(word.bits & (bit - 1));
  return (word.bits & bit) && rank < directory->header.terms ? &directory->homes[rank] : NULL;
}

static uint64_t first_slot(const gp_directory *directory, uint64_t hash) {
  return (uint64_t)((__uint128_t)hash * directory->slot_count >> 64);
}

static uint64_t next_slot(const gp_directory *directory, uint64_t slot) {
  return slot + 1 < directory->slot_count ? slot + 1 : 0;
}

/* ---- Looking up ---- */

/* The part in which home->local is a term, or NULL. */
static inline const gp_store_part *part_of(const gp_store *store, const gp_home *home) {
  if (!home || home->part >= store->folder.part_count)
    return NULL;
  const gp_store_part *part = &store->parts[home->part];
  return home->local < part->view.terms.count ? part : NULL;
}

gp_text gp_store_text(const gp_store *store, uint32_t term) {
  const gp_home *home = home_of(&store->directory, term);
  const gp_store_part *part = part_of(store, home);
  if (!part)
    return (gp_text){0};
  const uint64_t *offsets = part->view.terms.offsets + home->local;
  if (offsets[0] >= offsets[1] || offsets[1] > part->text_bytes)
    return (gp_text){0};
  return (gp_text){part->view.terms.text + offsets[0], offsets[1] - offsets[0]};
}

uint32_t gp_store_find(const gp_store *store, gp_text spelling) {
  const gp_directory *directory = &store->directory;
  const uint64_t hash = XXH3_64bits(spelling.bytes, spelling.length);
  uint64_t at = first_slot(directory, hash);
  for (uint64_t left = directory->slot_count; left > 0; left--, at = next_slot(directory, at)) {
    const uint64_t slot = atomic_load_explicit(&directory->slots[at], memory_order_relaxed);
    if (slot == 0)
      break;
    if (slot >> 32 != (uint32_t)hash)
      continue;
    const gp_text text = gp_store_text(store, (uint32_t)slot - 1);
    if (text.bytes && gp_text_equal(text, spelling))
      return (uint32_t)slot - 1;
  }
  return GP_NONE;
}

uint32_t gp_store_owner(const gp_store *store, uint32_t term) {
  const gp_home *home = home_of(&store->directory, term);
  return home && (home->flags & GP_TERM_OWNED) && home->part < store->folder.part_count ? home->part
                                                                                        : GP_NONE;
}

bool gp_store_is_merged(const gp_store *store, uint32_t term) {
  const gp_home *home = home_of(&store->directory, term);
  return home && (home->flags & GP_TERM_MERGED);
}

bool gp_store_is_hub(const gp_store *store, uint32_t term) {
  const gp_home *home = home_of(&store->directory, term);
  return home && (home->flags & GP_TERM_HUB);
}

uint32_t gp_store_segment(const gp_store *store, uint32_t term) {
  const gp_home *home = home_of(&store->directory, term);
  const gp_store_part *part = part_of(store, home);
  return part && part->view.term_segments ? part->view.term_segments[home->local] : GP_NONE;
}

static int by_predicate(const void *a, const void *b) {
  const gp_predicate_entry *x = a, *y = b;
  return (x->predicate > y->predicate) - (x->predicate < y->predicate);
}

gp_predicate_counts gp_store_counts(const gp_store *store, uint32_t predicate) {
  const gp_predicate_entry key = {.predicate = predicate};
  const gp_predicate_entry *found =
      bsearch(&key, store->directory.predicates, store->directory.header.predicates, sizeof key,
              by_predicate);
  return (found ? found : &key)->counts;
}

/* ---- Building ---- */

static gp_predicate_entry *sum_counts(gp_scope *scope, gp_store *store,
                                      const gp_predicate_list *lists) {
  size_t total = 0, kept = 0;
  for (uint32_t i = 0; i < store->open_count; i++)
    total += lists[i].count;
  gp_predicate_entry *all = gp_scope_alloc(scope, total, sizeof *all);
  if (!all)
    return NULL;
  for (size_t i = 0, at = 0; i < store->open_count; at += lists[i++].count)
    memcpy(all + at, lists[i].entries, lists[i].count * sizeof *all);
  qsort(all, total, sizeof *all, by_predicate);
  for (size_t i = 0; i < total; i++) {
    if (kept == 0 || all[kept - 1].predicate != all[i].predicate) {
      all[kept++] = all[i];
      continue;
    }
    gp_predicate_counts *sum = &all[kept - 1].counts;
    sum->triples += all[i].counts.triples;
    sum->subjects += all[i].counts.subjects;
    sum->objects += all[i].counts.objects;
    sum->literals += all[i].counts.literals;
  }
  store->directory.header.predicates = (uint32_t)kept;
  return all;
}

static gp_id_word *mark_ids(gp_scope *scope, gp_store *store) {
  gp_directory_header *header = &store->directory.header;
  for (uint32_t i = 0; i < store->open_count; i++) {
    const gp_part_view *view = &gp_open_part(store, i)->view;
    if (view->terms.count > 0 && view->term_ids[view->terms.count - 1] >= header->id_bound)
      header->id_bound = view->term_ids[view->terms.count - 1] + 1;
  }
  gp_id_word *words = gp_scope_zeroed(scope, word_count(header), sizeof *words);
  if (!words)
    return NULL;
  for (uint32_t i = 0; i < store->open_count; i++) {
    const gp_part_view *view = &gp_open_part(store, i)->view;
    for (uint32_t t = 0; t < view->terms.count; t++)
      words[view->term_ids[t] / 32].bits |= 1U << view->term_ids[t] % 32;
  }
  for (uint64_t w = 0; w < word_count(header); w++) {
    words[w].before = header->terms;
    header->terms += (uint32_t)__builtin_popcount(words[w].bits);
  }
  return words;
}

static void choose_homes(const gp_store *store, const gp_part_view *view) {
  for (uint32_t t = 0; t < view->terms.count; t++) {
    gp_home *home = home_of(&store->directory, view->term_ids[t]);
    const uint16_t flags = view->term_flags[t] & (GP_TERM_OWNED | GP_TERM_MERGED | GP_TERM_HUB);
    if (!(home->flags & GP_TERM_OWNED)) {
      *home = (gp_home){t, (uint16_t)view->index, flags};
    } else if (flags & GP_TERM_OWNED) {
      gp_folder_damaged(&store->folder, gp_part_file_name(view->index).text,
                        "it owns a vertex that another part owns");
      return;
    }
  }
}

/* Hashing a word's terms before any is inserted lets the slots' cache misses overlap. */
static void insert_word(const gp_store *store, uint32_t word) {
  const gp_directory *directory = &store->directory;
  uint64_t values[32], firsts[32];
  int count = 0;
  for (uint32_t bits = directory->words[word].bits; bits; bits &= bits - 1, count++) {
    const uint32_t term = word * 32 + (uint32_t)__builtin_ctz(bits);
    const gp_text text = gp_store_text(store, term);
    const uint64_t hash = XXH3_64bits(text.bytes, text.length);
    values[count] = hash << 32 | (term + 1);
    firsts[count] = first_slot(directory, hash);
    __builtin_prefetch(&directory->slots[firsts[count]], 1);
  }
  for (int i = 0; i < count; i++)
    for (uint64_t at = firsts[i], empty = 0;
         directory->slots[at] ||
         !atomic_compare_exchange_strong(&directory->slots[at], &empty, values[i]);
         empty = 0)
      at = next_slot(directory, at);
}

static void fill(const gp_store *store) {
  gpart_context *ctx = store->folder.ctx;
  const gp_directory_header *header = &store->directory.header;
  for (uint32_t i = 0; i < store->open_count && !gp_status(ctx); i++)
    choose_homes(store, &gp_open_part(store, i)->view);
  const uint64_t words = gp_status(ctx) ? 0 : word_count(header);
#pragma omp parallel for num_threads(gp_threads_for(ctx, header->terms)) schedule(dynamic, 1024)
  for (uint64_t word = 0; word < words; word++)
    insert_word(store, (uint32_t)word);
}

void *gp_directory_build(gp_store *store, const gp_predicate_list *counts) {
  gpart_context *ctx = store->folder.ctx;
  gp_directory *directory = &store->directory;
  gp_scope scope = {.ctx = ctx};
  *directory = (gp_directory){0};
  const gp_predicate_entry *sums = sum_counts(&scope, store, counts);
  const gp_id_word *words = mark_ids(&scope, store);
  void *block = sums && words ? gp_alloc_zeroed(ctx, gp_directory_place(directory, NULL), 1) : NULL;
  if (block) {
    gp_directory_place(directory, block);
    memcpy(directory->predicates, sums, directory->header.predicates * sizeof *sums);
    memcpy(directory->words, words, word_count(&directory->header) * sizeof *words);
    fill(store);
  }
  if (!gp_scope_close(&scope))
    return block;
  gp_free(ctx, block);
  return NULL;
}
