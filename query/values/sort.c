/* Each key's distinct terms are ranked once. The rows are then radix-sorted by their ranks, as many
 * keys at a time as fit in 64 bits, the last keys first. */
#include "query/values/sort.h"

#include "host/containers/order.h"
#include "query/values/operators.h"

enum { CHECK_EVERY = 1 << 14 };

static bool should_stop(gpart_context *ctx, uint64_t step) {
  return step % CHECK_EVERY == 0 && gp_status(ctx);
}

/* Unlike qsort(), this can be stopped. It then leaves some permutation. */
static void merge_sort(gpart_context *ctx, const gp_value *values, uint32_t *order, uint32_t *spare,
                       uint32_t count) {
  if (count < 2 || (count >= CHECK_EVERY && gp_status(ctx)))
    return;
  const uint32_t half = count / 2;
  merge_sort(ctx, values, order, spare, half);
  merge_sort(ctx, values, order + half, spare, count - half);
  if (gp_value_order(&values[order[half - 1]], &values[order[half]]) <= 0)
    return;
  memcpy(spare, order, half * sizeof *order);
  for (uint32_t left = 0, right = half, to = 0; left < half; to++) {
    const bool from_right =
        right < count && gp_value_order(&values[order[right]], &values[spare[left]]) < 0;
    order[to] = from_right ? order[right++] : spare[left++];
  }
}

/* Replaces each of some distinct terms by its rank, and returns the highest. */
static uint32_t rank_terms(const gp_environment *environment, uint32_t *terms, uint32_t count) {
  gpart_context *ctx = environment->ctx;
  gp_scope scope = {.ctx = ctx};
  gp_scratch scratch = {.ctx = ctx};
  gp_value *values = gp_scope_alloc(&scope, count, sizeof *values);
  uint32_t *order = gp_scope_alloc(&scope, count, sizeof *order);
  for (uint32_t i = 0; i < count && !should_stop(ctx, i); i++) {
    values[i] = gp_value_of_term(&scratch, environment->terms, terms[i]);
    order[i] = i;
  }
  if (!gp_status(ctx))
    merge_sort(ctx, values, order, terms, count);
  uint32_t rank = 0;
  for (uint32_t i = 0; i < count && !should_stop(ctx, i); i++) {
    rank += i > 0 && gp_value_order(&values[order[i - 1]], &values[order[i]]) != 0;
    terms[order[i]] = rank;
  }
  gp_scratch_free(&scratch);
  gp_scope_close(&scope);
  return rank;
}

/* Gives each row its rank by one key, and returns the bits that a rank needs. */
static unsigned rank_rows(const gp_environment *environment, const gp_table *table,
                          gp_order_key key, uint32_t *ranks) {
  gpart_context *ctx = environment->ctx;
  const uint32_t column = gp_table_column(table, key.variable);
  gp_row_set distinct = {.table = {.width = 1}};
  for (uint64_t row = 0; row < table->count && !should_stop(ctx, row); row++) {
    const uint32_t *cell = gp_table_row(table, row) + column;
    ranks[row] = row > 0 && *cell == *(cell - table->width)
                     ? ranks[row - 1]
                     : (uint32_t)gp_row_set_add(ctx, &distinct, cell);
  }
  uint32_t *terms = distinct.table.cells;
  const uint32_t highest =
      gp_status(ctx) ? 0 : rank_terms(environment, terms, (uint32_t)distinct.table.count);
  for (uint64_t row = 0; row < table->count && !should_stop(ctx, row); row++)
    ranks[row] = key.descending ? highest - terms[ranks[row]] : terms[ranks[row]];
  gp_row_set_free(ctx, &distinct);
  return highest ? 32 - (unsigned)__builtin_clz(highest) : 0;
}

/* Puts the first `kept` rows by their keys in the table's place, and clears the keys. */
static void reorder(gpart_context *ctx, gp_table *table, uint64_t *keys, uint64_t kept) {
  gp_scope scope = {.ctx = ctx};
  gp_table sorted = {.width = table->width, .variables = table->variables};
  const uint32_t *order = gp_order_by(&scope, keys, (uint32_t)table->count);
  if (order && gp_table_grow(ctx, &sorted, kept)) {
    for (uint64_t row = 0; row < kept; row++)
      memcpy(gp_table_row(&sorted, row), gp_table_row(table, order[row]),
             table->width * sizeof(uint32_t));
    gp_table_free(ctx, table);
    *table = sorted;
    memset(keys, 0, kept * sizeof *keys);
  }
  gp_scope_close(&scope);
}

gpart_status gp_sort_table(const gp_environment *environment, const gp_order_key *keys,
                           uint32_t key_count, uint64_t most, gp_table *table) {
  gpart_context *ctx = environment->ctx;
  if (table->count >= UINT32_MAX)
    return gp_fail(ctx, GPART_NO_RESOURCE, "too many rows to sort; add a LIMIT");
  if (table->count == 0)
    return gp_status(ctx);
  gp_scope scope = {.ctx = ctx};
  uint64_t *packed = gp_scope_zeroed(&scope, table->count, sizeof *packed);
  uint32_t *ranks = gp_scope_alloc(&scope, table->count, sizeof *ranks);
  unsigned used = 0;
  for (uint32_t key = key_count; key-- > 0 && !gp_status(ctx);) {
    if (used > 0 && used + 64 - (unsigned)__builtin_clzll(table->count) > 64) {
      reorder(ctx, table, packed, table->count);
      used = 0;
    }
    const unsigned bits = rank_rows(environment, table, keys[key], ranks);
    for (uint64_t row = 0; bits && row < table->count; row++)
      packed[row] |= (uint64_t)ranks[row] << used;
    used += bits;
  }
  if (!gp_status(ctx))
    reorder(ctx, table, packed, most < table->count ? most : table->count);
  return gp_scope_close(&scope);
}
