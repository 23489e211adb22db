#include "query/terms.h"

#include "host/containers/buffer.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { SHARD_BITS = 6, FIRST_PAGE_BITS = 8, PAGES = 33 - FIRST_PAGE_BITS };
enum { LEAST_BLOCK = 256, MOST_BLOCK = 1 << 18 };

typedef struct {
  size_t length;
  char bytes[];
} record;

typedef _Atomic(const record *) record_cell;

typedef struct {
  uint32_t hash, id_after; /* id + 1, or 0 in an empty slot */
} slot;

/* The new terms whose hashes begin with the same bits. */
typedef struct {
  pthread_mutex_t lock;
  slot *slots;
  size_t count, slot_count;
  gp_scope blocks;
  char *room;
  size_t room_bytes, block_bytes;
} shard;

struct gp_query_terms {
  gpart_context *ctx;
  const gp_store *store;
  uint32_t first_id;
  /* The new terms by id. Each page is twice the one before, and never moves. */
  _Atomic(record_cell *) pages[PAGES];
  shard shards[1 << SHARD_BITS];
  _Atomic uint64_t count;

  shard passing;         /* only its blocks are used */
  uint32_t *passing_ids; /* they are used again and again */
  size_t passing_used, passing_count, passing_capacity;
};

gp_query_terms *gp_query_terms_new(gpart_context *ctx, const gp_store *store) {
  gp_query_terms *terms = gp_alloc_zeroed(ctx, 1, sizeof *terms);
  if (!terms)
    return NULL;
  terms->ctx = ctx;
  terms->store = store;
  terms->first_id = store ? gp_store_folder(store)->term_bound : 0;
  for (int s = 0; s < 1 << SHARD_BITS; s++) {
    pthread_mutex_init(&terms->shards[s].lock, NULL);
    terms->shards[s].blocks.ctx = ctx;
    terms->shards[s].block_bytes = LEAST_BLOCK;
  }
  terms->passing = (shard){.blocks.ctx = ctx, .block_bytes = LEAST_BLOCK};
  return terms;
}

void gp_query_terms_free(gp_query_terms *terms) {
  if (!terms)
    return;
  for (int s = 0; s < 1 << SHARD_BITS; s++) {
    pthread_mutex_destroy(&terms->shards[s].lock);
    gp_free(terms->ctx, terms->shards[s].slots);
    gp_scope_close(&terms->shards[s].blocks);
  }
  gp_query_forget_passing(terms);
  gp_free(terms->ctx, terms->passing_ids);
  for (int page = 0; page < PAGES; page++)
    gp_free(terms->ctx, terms->pages[page]);
  gp_free(terms->ctx, terms);
}

typedef struct {
  int page;
  uint64_t page_size, index;
} place;

static place place_of(uint64_t nth) {
  const uint64_t shifted = nth + (1U << FIRST_PAGE_BITS);
  const int top = 63 - __builtin_clzll(shifted);
  return (place){top - FIRST_PAGE_BITS, 1ULL << top, shifted - (1ULL << top)};
}

/* ---- Reading ---- */

static inline gp_text unchecked_text(const gp_query_terms *terms, uint32_t term) {
  if (term < terms->first_id)
    return gp_store_text(terms->store, term);
  const place at = place_of(term - terms->first_id);
  const record_cell *page = terms->pages[at.page];
  const record *found = page ? page[at.index] : NULL;
  return found ? (gp_text){found->bytes, found->length} : (gp_text){0};
}

static bool has_literal_outline(gp_text text) {
  const char *quote = memrchr(text.bytes + 1, '"', text.length - 1);
  if (!quote)
    return false;
  const gp_text rest = gp_text_after(text, (size_t)(quote - text.bytes) + 1);
  return rest.length == 0 || rest.bytes[0] == '@' ||
         (gp_text_starts_with(rest, "^^<") && rest.bytes[rest.length - 1] == '>');
}

static inline bool has_outline(gp_text text) {
  if (text.length < 2)
    return false;
  if (text.bytes[0] == '<')
    return text.bytes[text.length - 1] == '>';
  if (text.bytes[0] == '"')
    return text.bytes[text.length - 1] == '"' || has_literal_outline(text);
  return text.bytes[0] == '_' && text.bytes[1] == ':';
}

static gp_text stand_in(const gp_query_terms *terms, uint32_t term) {
  if (term != GP_NONE)
    gp_fail(terms->ctx, GPART_BAD_INPUT,
            "%s is damaged: term %u is missing or malformed; run gpart verify, and if that "
            "passes, remove the index*.bin files",
            terms->store ? gp_store_folder(terms->store)->path : "the data", term);
  return gp_text_of("<urn:gpart:damaged>");
}

gp_text gp_query_text(const gp_query_terms *terms, uint32_t term) {
  const gp_text text = unchecked_text(terms, term);
  return has_outline(text) ? text : stand_in(terms, term);
}

void gp_query_texts(const gp_query_terms *terms, const uint32_t *ids, size_t count,
                    gp_text *texts) {
  for (size_t i = 0; i < count; i++) {
    texts[i] = ids[i] == GP_NONE ? (gp_text){0} : unchecked_text(terms, ids[i]);
    if (texts[i].length > 0) {
      __builtin_prefetch(texts[i].bytes);
      __builtin_prefetch(texts[i].bytes + texts[i].length - 1);
    }
  }
  for (size_t i = 0; i < count; i++)
    if (ids[i] != GP_NONE && !has_outline(texts[i]))
      texts[i] = stand_in(terms, ids[i]);
}

/* ---- Adding. The shard's lock is held. ---- */

static bool grow_slots(gpart_context *ctx, shard *in) {
  const size_t count = in->slot_count ? 2 * in->slot_count : 16;
  slot *slots = gp_alloc_zeroed(ctx, count, sizeof *slots);
  if (!slots)
    return false;
  for (size_t old = 0; old < in->slot_count; old++) {
    size_t at = in->slots[old].hash & (count - 1);
    while (in->slots[old].id_after && slots[at].id_after)
      at = (at + 1) & (count - 1);
    if (in->slots[old].id_after)
      slots[at] = in->slots[old];
  }
  gp_free(ctx, in->slots);
  in->slots = slots;
  in->slot_count = count;
  return true;
}

static const record *copy(shard *in, gp_text spelling) {
  const size_t bytes = (spelling.length / sizeof(record) + 2) * sizeof(record);
  if (bytes > in->room_bytes) {
    const size_t block_bytes = bytes > in->block_bytes ? bytes : in->block_bytes;
    char *block = gp_scope_alloc(&in->blocks, block_bytes, 1);
    if (!block)
      return NULL;
    in->room = block;
    in->room_bytes = block_bytes;
    in->block_bytes *= in->block_bytes < MOST_BLOCK ? 2 : 1;
  }
  record *made = (void *)in->room;
  in->room += bytes;
  in->room_bytes -= bytes;
  made->length = spelling.length;
  memcpy(made->bytes, spelling.bytes, spelling.length);
  return made;
}

static record_cell *page_for(gp_query_terms *terms, place at) {
  record_cell *page = terms->pages[at.page];
  if (page)
    return page;
  record_cell *fresh = gp_alloc_zeroed(terms->ctx, at.page_size, sizeof *fresh);
  if (!fresh || atomic_compare_exchange_strong(&terms->pages[at.page], &page, fresh))
    return fresh;
  gp_free(terms->ctx, fresh);
  return page;
}

static uint32_t number(gp_query_terms *terms, const record *made) {
  const uint64_t nth = terms->count++;
  if (terms->first_id + nth >= GP_NONE) {
    gp_fail(terms->ctx, GPART_NO_RESOURCE,
            "the data and the query's computed values have more than %u terms", GP_NONE);
    return GP_NONE;
  }
  const place at = place_of(nth);
  record_cell *page = page_for(terms, at);
  if (!page)
    return GP_NONE;
  atomic_store_explicit(&page[at.index], made, memory_order_release);
  return (uint32_t)(terms->first_id + nth);
}

static uint32_t intern(gp_query_terms *terms, shard *in, gp_text spelling, uint32_t hash) {
  if (2 * in->count >= in->slot_count && !grow_slots(terms->ctx, in))
    return GP_NONE;
  size_t at = hash & (in->slot_count - 1);
  for (; in->slots[at].id_after; at = (at + 1) & (in->slot_count - 1))
    if (in->slots[at].hash == hash &&
        gp_text_equal(unchecked_text(terms, in->slots[at].id_after - 1), spelling))
      return in->slots[at].id_after - 1;
  const record *made = copy(in, spelling);
  const uint32_t id = made ? number(terms, made) : GP_NONE;
  if (id != GP_NONE) {
    in->slots[at] = (slot){hash, id + 1};
    in->count++;
  }
  return id;
}

uint32_t gp_query_term(gp_query_terms *terms, gp_text spelling) {
  uint32_t id = terms->store ? gp_store_find(terms->store, spelling) : GP_NONE;
  if (id != GP_NONE)
    return id;
  const uint64_t hash = XXH3_64bits(spelling.bytes, spelling.length);
  shard *in = &terms->shards[hash >> (64 - SHARD_BITS)];
  pthread_mutex_lock(&in->lock);
  id = intern(terms, in, spelling, (uint32_t)hash);
  pthread_mutex_unlock(&in->lock);
  return id;
}

/* ---- Passing through ---- */

uint32_t gp_query_passing_term(gp_query_terms *terms, gp_text spelling) {
  const record *made = copy(&terms->passing, spelling);
  if (!made || !gp_reserve(terms->ctx, (void *)&terms->passing_ids, &terms->passing_capacity,
                           terms->passing_used + 1, sizeof *terms->passing_ids))
    return GP_NONE;
  if (terms->passing_used == terms->passing_count) {
    terms->passing_ids[terms->passing_count] = number(terms, made);
    if (terms->passing_ids[terms->passing_count] == GP_NONE)
      return GP_NONE;
    terms->passing_count++;
  }
  const uint32_t id = terms->passing_ids[terms->passing_used++];
  const place at = place_of(id - terms->first_id);
  atomic_store_explicit(&terms->pages[at.page][at.index], made, memory_order_release);
  return id;
}

void gp_query_forget_passing(gp_query_terms *terms) {
  gp_scope_close(&terms->passing.blocks);
  terms->passing.room_bytes = terms->passing_used = 0;
}
