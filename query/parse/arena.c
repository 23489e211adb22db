#include "query/parse/arena.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { ALIGNMENT = 8, FIRST_BLOCK = 8 << 10, LARGEST_BLOCK = 1 << 20, FIRST_SLOTS = 64 };

void *gp_parse_alloc(gp_parse_arena *arena, size_t bytes) {
  bytes = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  if (bytes > arena->left) {
    if (arena->block_bytes < LARGEST_BLOCK)
      arena->block_bytes = arena->block_bytes ? 2 * arena->block_bytes : FIRST_BLOCK;
    if (bytes > arena->block_bytes / 2)
      return gp_scope_alloc(arena->scope, bytes, 1);
    arena->next = gp_scope_alloc(arena->scope, arena->block_bytes, 1);
    arena->left = arena->next ? arena->block_bytes : 0;
    if (!arena->next)
      return NULL;
  }
  void *block = arena->next;
  arena->next += bytes;
  arena->left -= bytes;
  return block;
}

gp_text gp_parse_copy(gp_parse_arena *arena, gp_text text) {
  char *copy = gp_parse_alloc(arena, text.length + 1);
  if (!copy)
    return gp_text_of("");
  memcpy(copy, text.bytes, text.length);
  copy[text.length] = '\0';
  return (gp_text){copy, text.length};
}

void gp_parse_append(gp_parse_arena *arena, gp_parse_list *list, const void *item, size_t size) {
  if (list->count == list->capacity) {
    const uint32_t capacity = list->capacity ? 2 * list->capacity : 4;
    void *items = gp_parse_alloc(arena, capacity * size);
    if (!items)
      return;
    if (list->count)
      memcpy(items, list->items, list->count * size);
    *list = (gp_parse_list){items, list->count, capacity};
  }
  memcpy((char *)list->items + list->count++ * size, item, size);
}

static gp_parse_entry **slot_of(const gp_parse_table *table, const gp_parse_entry *wanted) {
  for (size_t i = wanted->hash;; i++) {
    gp_parse_entry **slot = &table->slots[i & (table->capacity - 1)];
    if (!*slot || ((*slot)->hash == wanted->hash && (*slot)->space == wanted->space &&
                   gp_text_equal((*slot)->key, wanted->key)))
      return slot;
  }
}

static bool grow(gp_parse_arena *arena, gp_parse_table *table) {
  gp_parse_table grown = {.count = table->count,
                          .capacity = table->capacity ? 2 * table->capacity : FIRST_SLOTS};
  const size_t bytes = grown.capacity * sizeof(gp_parse_entry *);
  grown.slots = gp_parse_alloc(arena, bytes);
  if (!grown.slots)
    return false;
  memset(grown.slots, 0, bytes);
  for (size_t i = 0; i < table->capacity; i++)
    if (table->slots[i])
      *slot_of(&grown, table->slots[i]) = table->slots[i];
  *table = grown;
  return true;
}

static gp_parse_entry *spare(gp_parse_table *table) {
  table->spare = (gp_parse_entry){.key = gp_text_of(""), .value = GP_NONE};
  return &table->spare;
}

gp_parse_entry *gp_parse_look_up(gp_parse_arena *arena, gp_parse_table *table, uint32_t space,
                                 gp_text key) {
  if (2 * table->count >= table->capacity && !grow(arena, table))
    return spare(table);
  gp_parse_entry wanted = {key, XXH3_64bits_withSeed(key.bytes, key.length, space), space, GP_NONE,
                           0};
  gp_parse_entry **slot = slot_of(table, &wanted);
  if (*slot)
    return *slot;
  wanted.key = gp_parse_copy(arena, key);
  *slot = gp_parse_alloc(arena, sizeof wanted);
  if (!*slot)
    return spare(table);
  table->count++;
  **slot = wanted;
  return *slot;
}
