#include "io/rdf/statements/rows.h"

#include "host/containers/prefix_sum.h"
#include "host/containers/sort.h"
#include "host/runtime/memory.h"
#include "host/runtime/threads.h"

enum { PREFETCH_DISTANCE = 24 };

static uint64_t key_of(gp_row_entry entry) {
  return (uint64_t)entry.major << 32 | entry.minor;
}

/* Adds the entries to their rows' cursors, and with `keys` also writes them where those pointed.
 * A run of entries in one row, as dumps mostly have them, costs one atomic step. */
static void advance(gpart_context *ctx, const gp_row_entry *entries, size_t count,
                    uint64_t *cursors, uint64_t *keys) {
  const int ranges = gp_threads_for(ctx, count);
#pragma omp parallel for num_threads(ranges)
  for (int range = 0; range < ranges; range++) {
    const size_t last = gp_range_begin(count, (uint64_t)range + 1, (uint64_t)ranges);
    for (size_t i = gp_range_begin(count, (uint64_t)range, (uint64_t)ranges); i < last;) {
      if (i + PREFETCH_DISTANCE < last)
        __builtin_prefetch(&cursors[entries[i + PREFETCH_DISTANCE].row], 1);
      size_t end = i + 1;
      while (end < last && entries[end].row == entries[i].row)
        end++;
      uint64_t *cursor = &cursors[entries[i].row];
      uint64_t to = __atomic_fetch_add(cursor, end - i, __ATOMIC_RELAXED);
      for (; keys && i < end; i++)
        keys[to++] = key_of(entries[i]);
      i = end;
    }
  }
}

gpart_status gp_rows_build(gpart_context *ctx, const gp_row_entry *entries, size_t count,
                           uint32_t row_count, gp_rows *rows) {
  *rows = (gp_rows){.count = row_count};
  rows->begins = gp_alloc_zeroed(ctx, (size_t)row_count + 1, sizeof *rows->begins);
  rows->lengths = gp_alloc(ctx, row_count, sizeof *rows->lengths);
  rows->keys = gp_alloc(ctx, count, sizeof *rows->keys);
  if (gp_status(ctx))
    return gp_status(ctx);
  /* A row's cursor ends where the next row begins. */
  uint64_t *cursors = rows->begins + 1;
  advance(ctx, entries, count, cursors, NULL);
  gp_prefix_sum(ctx, cursors, row_count);
  advance(ctx, entries, count, cursors, rows->keys);

  uint64_t distinct = 0;
#pragma omp parallel for num_threads(gp_threads_for(ctx, count)) schedule(dynamic, 1024) reduction(+ : distinct)
  for (uint32_t row = 0; row < row_count; row++) {
    const size_t length =
        gp_sort_distinct(rows->keys + rows->begins[row], cursors[row] - rows->begins[row]);
    if (length > UINT32_MAX)
      gp_fail(ctx, GPART_BAD_INPUT, "a subject has more than 4,294,967,295 statements");
    rows->lengths[row] = (uint32_t)length;
    distinct += length;
  }
  rows->distinct = distinct;
  return gp_status(ctx);
}

uint32_t gp_rows_find(const gp_rows *rows, gp_row_entry entry) {
  const uint64_t *keys = rows->keys + rows->begins[entry.row];
  uint32_t low = 0;
  for (uint32_t length = rows->lengths[entry.row]; length > 1; length -= length / 2)
    if (keys[low + length / 2] <= key_of(entry))
      low += length / 2;
  GP_ASSERT(keys[low] == key_of(entry));
  return low;
}

void gp_rows_free(gpart_context *ctx, gp_rows *rows) {
  gp_free(ctx, rows->begins);
  gp_free(ctx, rows->lengths);
  gp_free(ctx, rows->keys);
  *rows = (gp_rows){0};
}
