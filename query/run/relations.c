#include "query/run/relations.h"

#include "host/runtime/phase.h"
#include "query/run/pipeline.h"
#include "query/values/group.h"
#include "query/values/sort.h"

#include <string.h>

/* Projection, DISTINCT, OFFSET and LIMIT. The projected columns are the first of the input. */
typedef struct {
  gpart_context *ctx;
  bool distinct;
  uint64_t to_skip, to_give;
  gp_row_set seen;
  gp_table batch;
  gp_sink next;
} projector;

static bool project(void *self, const gp_table *rows) {
  enum { BATCH_ROWS = 4096 };
  projector *p = self;
  for (uint64_t row = 0; row < rows->count && p->to_give > 0;) {
    for (p->batch.count = 0; row < rows->count && p->to_give > 0 && p->batch.count < BATCH_ROWS;
         row++) {
      const uint64_t known = p->seen.table.count;
      if (p->distinct && gp_row_set_add(p->ctx, &p->seen, gp_table_row(rows, row)) != known)
        continue;
      if (p->to_skip > 0) {
        p->to_skip--;
        continue;
      }
      uint32_t *cells = gp_table_grow(p->ctx, &p->batch, 1);
      if (!cells)
        return false;
      memcpy(cells, gp_table_row(rows, row), p->batch.width * sizeof *cells);
      p->to_give--;
    }
    if (gp_status(p->ctx) || (p->batch.count > 0 && !p->next.take(p->next.self, &p->batch)))
      return false;
  }
  return p->to_give > 0;
}

/* With a LIMIT, it sorts now and then and drops the rows that can no longer make it. */
typedef struct {
  const gp_environment *environment;
  const gp_node *node;
  uint64_t most;
  gp_table rows;
} sorter;

static gpart_status sort_rows(sorter *s) {
  return gp_sort_table(s->environment, s->node->order, s->node->order_count, s->most, &s->rows);
}

static bool keep_for_sorting(void *self, const gp_table *rows) {
  enum { LEAST_ROWS = 1 << 18 };
  sorter *s = self;
  return gp_collect(&(gp_collector){s->environment->ctx, &s->rows}, rows) &&
         (s->rows.count < LEAST_ROWS || s->rows.count / 4 < s->most || !sort_rows(s));
}

void gp_run_select(const gp_execution *execution, const gp_relation *relation, gp_producer produce,
                   gp_sink sink) {
  gpart_context *ctx = execution->environment->ctx;
  const gp_node *node = relation->node;
  const uint64_t limit = node ? node->limit : GP_NO_LIMIT, offset = node ? node->offset : 0;
  const uint64_t enough = limit > GP_NO_LIMIT - offset ? GP_NO_LIMIT : limit + offset;
  const gp_table columns = {.width = relation->table.width, .variables = relation->table.variables};
  projector p = {
      ctx, node ? node->distinct : relation->distinct, offset, limit, {.table = columns}, columns,
      sink};
  if (limit > 0 && node && node->order_count > 0) {
    sorter s = {execution->environment, node, p.distinct ? GP_NO_LIMIT : enough, relation->input};
    if (!produce(execution, relation, GP_NO_LIMIT, (gp_sink){keep_for_sorting, &s})) {
      gp_phase_begin(ctx, "sort");
      sort_rows(&s);
      gp_phase_end(ctx);
    }
    if (!gp_status(ctx))
      project(&p, &s.rows);
    gp_table_free(ctx, &s.rows);
  } else if (limit > 0) {
    produce(execution, relation, enough, (gp_sink){project, &p});
  }
  gp_row_set_free(ctx, &p.seen);
  gp_table_free(ctx, &p.batch);
}

static bool group_rows(void *grouper, const gp_table *rows) {
  return gp_grouper_take(grouper, rows);
}

static void run_group(const gp_execution *execution, gp_relation *relation, gp_producer produce) {
  gp_grouper *grouper = gp_grouper_new(execution->environment, relation->node, &relation->input);
  if (!grouper)
    return;
  if (!produce(execution, relation, GP_NO_LIMIT, (gp_sink){group_rows, grouper}))
    gp_grouper_finish(grouper, &relation->table);
  gp_grouper_free(grouper);
}

static void fill_values(const gp_environment *environment, gp_relation *relation) {
  const gp_node *node = relation->node;
  uint32_t *cells = gp_table_grow(environment->ctx, &relation->table, node->row_count);
  for (uint64_t i = 0; cells && i < node->row_count * node->variable_count; i++)
    cells[i] = node->cells[i] == GP_NONE ? GP_NONE : environment->constants[node->cells[i]];
}

/* Rows with the same key stay in their order. */
static void build_index(gp_scope *scope, gp_probe *probe) {
  const gp_table *table = &probe->relation->table;
  probe->mask = UINT64_MAX >> __builtin_clzll(table->count | 1);
  probe->firsts = gp_scope_zeroed(scope, probe->mask + 1, sizeof *probe->firsts);
  probe->nexts = gp_scope_alloc(scope, table->count, sizeof *probe->nexts);
  for (uint64_t row = table->count; probe->firsts && probe->nexts && row > 0; row--) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < probe->key_count; i++)
      hash = gp_hash_cell(hash, gp_table_row(table, row - 1)[probe->keys[i]]);
    probe->nexts[row - 1] = probe->firsts[hash & probe->mask];
    probe->firsts[hash & probe->mask] = row;
  }
}

void gp_index_relation(const gp_execution *execution, gp_scope *scope,
                       const gp_relation *relation) {
  for (gp_probe *probe = execution->plan->probes; probe && !gp_status(scope->ctx);
       probe = probe->next)
    if (probe->relation == relation && probe->key_count > 0)
      build_index(scope, probe);
}

void gp_fill_relation(const gp_execution *execution, gp_relation *relation, gp_producer produce) {
  gp_collector table = {execution->environment->ctx, &relation->table};
  const gp_node_kind kind = relation->node ? relation->node->kind : GP_NODE_SELECT;
  gp_phase_begin(table.ctx, kind == GP_NODE_GROUP ? "group" : "gather");
  if (kind == GP_NODE_VALUES)
    fill_values(execution->environment, relation);
  else if (kind == GP_NODE_GROUP)
    run_group(execution, relation, produce);
  else
    gp_run_select(execution, relation, produce, (gp_sink){gp_collect, &table});
  gp_phase_end(table.ctx);
}

gpart_status gp_run_plan(const gp_execution *execution, gp_sink sink) {
  gp_scope scope = {.ctx = execution->environment->ctx};
  gp_relation *relation = execution->plan->relations;
  if (scope.ctx->ranks) {
    scope.ctx->ranks->query->run_plan(execution, sink);
  } else {
    for (; relation->next && !gp_status(scope.ctx); relation = relation->next) {
      gp_fill_relation(execution, relation, gp_run_pipeline);
      gp_index_relation(execution, &scope, relation);
    }
    gp_phase_begin(scope.ctx, "answer");
    if (!gp_status(scope.ctx))
      gp_run_select(execution, relation, gp_run_pipeline, sink);
    gp_phase_end(scope.ctx);
  }
  for (relation = execution->plan->relations; relation; relation = relation->next)
    gp_table_free(scope.ctx, &relation->table);
  return gp_scope_close(&scope);
}
