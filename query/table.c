#include "query/table.h"

#include <string.h>

/* A slot holds a row's number plus 1 under the top bits of its hash. */
enum { NUMBER_BITS = 40 };
#define NUMBER_MASK ((1ULL << NUMBER_BITS) - 1)

bool gp_collect(void *collector, const gp_table *rows) {
  const gp_collector *c = collector;
  uint32_t *cells = gp_table_grow(c->ctx, c->table, rows->count);
  if (cells && rows->count > 0)
    memcpy(cells, rows->cells, rows->count * rows->width * sizeof *cells);
  return cells != NULL;
}

static uint64_t hash_row(const uint32_t *row, uint32_t width) {
  uint64_t hash = 0;
  uint32_t i = 0;
  for (; i + 1 < width; i += 2)
    hash = gp_hash_cell(hash + ((uint64_t)row[i + 1] << 32), row[i]);
  return gp_hash_cell(hash, i < width ? row[i] : 0);
}

static bool grow(gpart_context *ctx, gp_row_set *set) {
  const uint64_t count = set->slot_count ? 4 * set->slot_count : 16;
  uint64_t *slots = gp_alloc_zeroed(ctx, count, sizeof *slots);
  if (!slots)
    return false;
  for (uint64_t row = 0; row < set->table.count; row++) {
    const uint64_t hash = hash_row(gp_table_row(&set->table, row), set->table.width);
    uint64_t at = hash & (count - 1);
    while (slots[at])
      at = (at + 1) & (count - 1);
    slots[at] = (hash & ~NUMBER_MASK) | (row + 1);
  }
  gp_free(ctx, set->slots);
  set->slots = slots;
  set->slot_count = count;
  return true;
}

uint64_t gp_row_set_add(gpart_context *ctx, gp_row_set *set, const uint32_t *row) {
  if (3 * set->table.count >= 2 * set->slot_count && !grow(ctx, set))
    return UINT64_MAX;
  const size_t bytes = set->table.width * sizeof *row;
  const uint64_t hash = hash_row(row, set->table.width), mask = set->slot_count - 1;
  uint64_t at = hash & mask;
  for (; set->slots[at]; at = (at + 1) & mask) {
    const uint64_t number = (set->slots[at] & NUMBER_MASK) - 1;
    if (((set->slots[at] ^ hash) & ~NUMBER_MASK) == 0 &&
        memcmp(gp_table_row(&set->table, number), row, bytes) == 0)
      return number;
  }
  uint32_t *added = gp_table_grow(ctx, &set->table, 1);
  if (!added)
    return UINT64_MAX;
  memcpy(added, row, bytes);
  set->slots[at] = (hash & ~NUMBER_MASK) | set->table.count;
  return set->table.count - 1;
}

void gp_row_set_free(gpart_context *ctx, gp_row_set *set) {
  gp_table_free(ctx, &set->table);
  gp_free(ctx, set->slots);
  *set = (gp_row_set){.table = set->table};
}
