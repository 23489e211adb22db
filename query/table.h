/* Solutions in memory. */
#ifndef GPART_QUERY_TABLE_H
#define GPART_QUERY_TABLE_H

#include "host/model/links.h"
#include "host/runtime/memory.h"

/* Rows of `width` term ids each, where GP_NONE is unbound. The width may be 0. */
typedef struct {
  uint32_t width;
  const uint32_t *variables; /* of the columns; borrowed */
  uint64_t count;
  uint32_t *cells;
  size_t capacity; /* in cells */
} gp_table;

static inline uint32_t *gp_table_row(const gp_table *table, uint64_t row) {
  GP_ASSERT(row <= table->count);
  return table->cells + row * table->width;
}

/* Returns the first of `count` new rows, which are undefined, or NULL when out of memory. */
static inline uint32_t *gp_table_grow(gpart_context *ctx, gp_table *table, uint64_t count) {
  const size_t needed = (table->count + count) * table->width + 1;
  if (needed > table->capacity &&
      !gp_reserve(ctx, &table->cells, &table->capacity, needed, sizeof(uint32_t)))
    return NULL;
  table->count += count;
  return gp_table_row(table, table->count - count);
}

/* The column of a variable, or GP_NONE. */
static inline uint32_t gp_table_column(const gp_table *table, uint32_t variable) {
  for (uint32_t column = 0; column < table->width; column++)
    if (table->variables[column] == variable)
      return column;
  return GP_NONE;
}

static inline void gp_table_free(gpart_context *ctx, gp_table *table) {
  gp_free(ctx, table->cells);
  *table = (gp_table){.width = table->width, .variables = table->variables};
}

/* Takes some rows, which it may not keep. Returns false if it wants no more, or has failed. */
typedef struct {
  bool (*take)(void *self, const gp_table *rows);
  void *self;
} gp_sink;

/* A sink that adds the rows to a table. */
typedef struct {
  gpart_context *ctx;
  gp_table *table;
} gp_collector;

bool gp_collect(void *collector, const gp_table *rows);

/* A table whose rows are distinct. Start one with its table's width and variables. */
typedef struct {
  gp_table table;
  uint64_t *slots;
  uint64_t slot_count;
} gp_row_set;

/* The number of the row, which is added if it is new. UINT64_MAX when out of memory. */
uint64_t gp_row_set_add(gpart_context *ctx, gp_row_set *set, const uint32_t *row);
void gp_row_set_free(gpart_context *ctx, gp_row_set *set);

static inline uint64_t gp_hash_cell(uint64_t hash, uint32_t cell) {
  hash = (hash + cell) * 0x9E3779B97F4A7C15ULL;
  return hash ^ hash >> 29;
}

#endif
