/* A group has one record of words, in which each accumulator has its place. Aggregates that need
 * the same thing, such as the set of one variable's values, share an accumulator. */
#include "query/values/group.h"

#include "query/values/aggregates.h"
#include "query/values/members.h"

enum { CHECK_EVERY = 1 << 10, REMEMBERED = 1 << 10 };

typedef enum { ROW_COUNT, DISTINCT_ROW_COUNT, SUBTOTAL, SET, LIST } accumulator_kind;

typedef struct {
  accumulator_kind kind;
  gp_aggregate_kind function; /* of a subtotal */
  uint32_t column;
  size_t offset;
} accumulator;

/* Neighbouring groups often have the same members, whose aggregate is then computed once. */
typedef struct {
  const gp_member_list *list;
  uint32_t aggregate, result;
} remembered;

struct gp_grouper {
  gp_scope scope;
  const gp_node *node;

  accumulator *accumulators;
  uint32_t accumulator_count;
  uint32_t *accumulator_of; /* each aggregate */

  gp_row_set keys;
  uint64_t current; /* the group of the last row */
  uint64_t *records;
  size_t record_words, record_capacity;

  gp_members members;
  gp_aggregator aggregator;

  /* For COUNT(DISTINCT *): the keys and the visible columns of each row. */
  gp_row_set rows;
  uint32_t *row_columns, *row;

  uint32_t *terms; /* of one list */
  size_t term_capacity;
  remembered recent[REMEMBERED];
};

static accumulator accumulator_for(const gp_aggregate *aggregate, const gp_table *input) {
  if (aggregate->argument == GP_NONE)
    return (accumulator){.kind = aggregate->distinct ? DISTINCT_ROW_COUNT : ROW_COUNT};
  const uint32_t column = gp_table_column(input, aggregate->argument);
  const gp_aggregate_kind function = aggregate->kind;
  if (aggregate->distinct && function != GP_MIN && function != GP_MAX && function != GP_SAMPLE)
    return (accumulator){.kind = SET, .column = column};
  if (function == GP_GROUP_CONCAT)
    return (accumulator){.kind = LIST, .column = column};
  return (accumulator){.kind = SUBTOTAL, .function = function, .column = column};
}

static uint32_t share(gp_grouper *g, accumulator wanted) {
  for (uint32_t i = 0; i < g->accumulator_count; i++) {
    const accumulator *a = &g->accumulators[i];
    if (a->kind == wanted.kind && a->function == wanted.function && a->column == wanted.column)
      return i;
  }
  wanted.offset = g->record_words;
  g->record_words += wanted.kind >= SET ? sizeof(gp_member_list) / sizeof *g->records
                                        : gp_subtotal_words(wanted.function);
  g->accumulators[g->accumulator_count] = wanted;
  return g->accumulator_count++;
}

gp_grouper *gp_grouper_new(const gp_environment *environment, const gp_node *node,
                           const gp_table *input) {
  gpart_context *ctx = environment->ctx;
  gp_grouper *g = gp_alloc_zeroed(ctx, 1, sizeof *g);
  if (!g)
    return NULL;
  g->scope.ctx = g->aggregator.scratch.ctx = g->aggregator.spelling.ctx = ctx;
  g->aggregator.terms = environment->terms;
  g->node = node;
  g->keys.table.width = node->variable_count;
  g->members = gp_members_init(ctx);
  g->accumulators = gp_scope_alloc(&g->scope, node->aggregate_count, sizeof *g->accumulators);
  g->accumulator_of = gp_scope_alloc(&g->scope, node->aggregate_count, sizeof *g->accumulator_of);
  g->row_columns = gp_scope_alloc(&g->scope, input->width, sizeof *g->row_columns);
  g->row = gp_scope_alloc(&g->scope, input->width, sizeof *g->row);
  if (gp_status(ctx)) {
    gp_grouper_free(g);
    return NULL;
  }
  for (uint32_t i = 0; i < node->aggregate_count; i++)
    g->accumulator_of[i] = share(g, accumulator_for(&node->aggregates[i], input));
  for (uint32_t column = 0; column < input->width; column++)
    if (column < node->variable_count ||
        !environment->query->variables[input->variables[column]].hidden)
      g->row_columns[g->rows.table.width++] = column;
  return g;
}

void gp_grouper_free(gp_grouper *grouper) {
  if (!grouper)
    return;
  gpart_context *ctx = grouper->scope.ctx;
  gp_row_set_free(ctx, &grouper->keys);
  gp_row_set_free(ctx, &grouper->rows);
  gp_members_free(&grouper->members);
  gp_scratch_free(&grouper->aggregator.scratch);
  gp_buffer_free(&grouper->aggregator.spelling);
  gp_free(ctx, grouper->records);
  gp_free(ctx, grouper->terms);
  gp_scope_close(&grouper->scope);
  gp_free(ctx, grouper);
}

static uint64_t *record_of(const gp_grouper *g, uint64_t group) {
  return g->records + group * g->record_words;
}

/* Makes the row's group, which may be new, the current one. */
static bool enter_group(gp_grouper *g, const uint32_t *row) {
  const gp_table *keys = &g->keys.table;
  const uint64_t known = keys->count;
  if (known > 0 && memcmp(gp_table_row(keys, g->current), row, keys->width * sizeof *row) == 0)
    return true;
  /* A subtotal is reached through a pointer to a whole one, so the last record has room after it.
   */
  const size_t needed = (known + 1) * g->record_words + sizeof(gp_subtotal) / sizeof *g->records;
  if (needed > g->record_capacity &&
      !gp_reserve(g->scope.ctx, &g->records, &g->record_capacity, needed, sizeof *g->records))
    return false;
  const uint64_t group = gp_row_set_add(g->scope.ctx, &g->keys, row);
  if (group == UINT64_MAX)
    return false;
  if (group == known)
    memset(record_of(g, group), 0, g->record_words * sizeof *g->records);
  g->current = group;
  return true;
}

static bool count_if_new(gp_grouper *g, const uint32_t *row, gp_subtotal *subtotal) {
  for (uint32_t i = 0; i < g->rows.table.width; i++)
    g->row[i] = row[g->row_columns[i]];
  const uint64_t known = g->rows.table.count;
  const uint64_t number = gp_row_set_add(g->scope.ctx, &g->rows, g->row);
  subtotal->count += number == known;
  return number != UINT64_MAX;
}

static bool accumulate(gp_grouper *g, const accumulator *a, void *state, const uint32_t *row) {
  gp_member_list *list = state;
  gp_subtotal *subtotal = state;
  switch (a->kind) {
  case SET:
    return (list->count > 0 && list->recent == row[a->column]) ||
           gp_members_add_if_new(&g->members, list, row[a->column]);
  case LIST:
    return gp_members_append(&g->members, list, row[a->column]);
  case SUBTOTAL:
    gp_subtotal_add(&g->aggregator, a->function, subtotal, row[a->column]);
    return true;
  case DISTINCT_ROW_COUNT:
    return count_if_new(g, row, subtotal);
  default:
    subtotal->count++;
    return true;
  }
}

bool gp_grouper_take(gp_grouper *grouper, const gp_table *rows) {
  const accumulator *end = grouper->accumulators + grouper->accumulator_count;
  for (uint64_t i = 0; i < rows->count; i++) {
    const uint32_t *row = gp_table_row(rows, i);
    if ((i % CHECK_EVERY == 0 && gp_status(grouper->scope.ctx)) || !enter_group(grouper, row))
      return false;
    uint64_t *record = record_of(grouper, grouper->current);
    for (const accumulator *a = grouper->accumulators; a < end; a++)
      if (!accumulate(grouper, a, record + a->offset, row))
        return false;
  }
  return true;
}

static uint32_t aggregate_list(gp_grouper *g, uint32_t index, const gp_member_list *list) {
  const gp_aggregate *aggregate = &g->node->aggregates[index];
  if (list->count >= g->term_capacity && !gp_reserve(g->scope.ctx, &g->terms, &g->term_capacity,
                                                     (size_t)list->count + 1, sizeof *g->terms))
    return GP_NONE;
  gp_members_read(&g->members, list, g->terms);
  if (aggregate->kind == GP_COUNT)
    return gp_aggregate_terms(&g->aggregator, aggregate, g->terms, list->count);
  uint64_t hash = gp_hash_cell(0, index);
  for (uint32_t i = 0; i < list->count; i++)
    hash = gp_hash_cell(hash, g->terms[i]);
  remembered *r = &g->recent[hash % REMEMBERED];
  if (!r->list || r->aggregate != index ||
      !gp_members_are(&g->members, r->list, g->terms, list->count))
    *r = (remembered){list, index,
                      gp_aggregate_terms(&g->aggregator, aggregate, g->terms, list->count)};
  return r->result;
}

static uint32_t result_of(gp_grouper *g, uint64_t group, uint32_t index) {
  const accumulator *a = &g->accumulators[g->accumulator_of[index]];
  const void *state = record_of(g, group) + a->offset;
  return a->kind >= SET ? aggregate_list(g, index, state)
                        : gp_subtotal_result(&g->aggregator, a->function, state);
}

gpart_status gp_grouper_finish(gp_grouper *grouper, gp_table *output) {
  gpart_context *ctx = grouper->scope.ctx;
  const gp_table *keys = &grouper->keys.table;
  /* Without GROUP BY there is one group, even if it is empty. */
  if (keys->width == 0 && !enter_group(grouper, grouper->row))
    return gp_status(ctx);
  uint32_t *row = gp_table_grow(ctx, output, keys->count);
  for (uint64_t group = 0; group < keys->count; group++, row += output->width) {
    if (group % CHECK_EVERY == 0 && gp_status(ctx))
      break;
    memcpy(row, gp_table_row(keys, group), keys->width * sizeof *row);
    for (uint32_t i = 0; i < grouper->node->aggregate_count; i++)
      row[keys->width + i] = result_of(grouper, group, i);
  }
  return gp_status(ctx);
}
