#include "mpi/query/joins.h"

#include "host/runtime/phase.h"
#include "mpi/query/path_triples.h"
#include "mpi/query/shuffle.h"
#include "query/run/pipeline.h"
#include "query/run/relations.h"

gpart_status gp_share_table(const gp_execution *execution, gp_table *table) {
  return gp_shuffle_table(execution->environment, table, (gp_routing){.kind = GP_TO_ALL});
}

static bool streams_to_output(const gp_execution *execution, const gp_relation *relation) {
  return !relation->next && execution->environment->query->form == GP_SELECT && relation->node &&
         !relation->node->distinct && relation->node->order_count == 0;
}

/* A group's rows meet on the rank of their keys, and equal rows on one rank; a SELECT needs all. */
static gpart_status feed(const gp_execution *execution, const gp_relation *relation,
                         uint64_t enough, gp_sink sink) {
  const gp_node *node = relation->node;
  if (!node && !relation->distinct)
    return gp_run_pipeline(execution, relation, enough, sink);
  const uint32_t keys = !node                         ? relation->input.width
                        : node->kind == GP_NODE_GROUP ? node->variable_count
                                                      : 0;
  gp_shuffle shuffle;
  gp_shuffle_begin(&shuffle, execution->environment, &relation->input,
                   (gp_routing){keys                                     ? GP_BY_KEYS
                                : streams_to_output(execution, relation) ? GP_TO_OUTPUT
                                                                         : GP_TO_FIRST,
                                keys, NULL},
                   sink);
  if (!gp_status(execution->environment->ctx))
    gp_run_pipeline(execution, relation, enough, (gp_sink){gp_shuffle_take, &shuffle});
  return gp_shuffle_end(&shuffle);
}

/* Hashing sends nearly every row of both sides once; a broadcast sends one side to every rank. */
static void meet(const gp_execution *execution, gp_scope *scope, gp_relation *solutions) {
  const gp_probe *probe = solutions->partner;
  gp_table *left = &solutions->table, *right = &probe->relation->table;
  uint64_t cells[2] = {left->count * left->width, right->count * right->width};
  uint32_t *left_keys = gp_scope_alloc(scope, probe->key_count, sizeof *left_keys);
  if (gp_sum(scope->ctx, cells, 2))
    return;
  const int smaller = cells[1] <= cells[0];
  if (cells[smaller] * (scope->ctx->ranks->count - 1) <= cells[!smaller]) {
    gp_share_table(execution, smaller ? right : left);
    return;
  }
  for (uint32_t i = 0; i < probe->key_count; i++)
    left_keys[i] = gp_table_column(left, right->variables[probe->keys[i]]);
  gp_shuffle_table(execution->environment, left,
                   (gp_routing){GP_BY_KEYS, probe->key_count, left_keys});
  gp_shuffle_table(execution->environment, right,
                   (gp_routing){GP_BY_KEYS, probe->key_count, probe->keys});
}

static void fill(const gp_execution *execution, gp_scope *scope, gp_relation *relation) {
  const gp_node *node = relation->node;
  gp_fill_relation(execution, relation, feed);
  if (node && node->kind == GP_NODE_GROUP && node->variable_count == 0 &&
      scope->ctx->ranks->rank > 0)
    relation->table.count = 0; /* the one group is on the first rank */
  gp_phase_begin(scope->ctx, "exchange");
  if (relation->moves == GP_TO_EVERY_RANK)
    gp_share_table(execution, &relation->table);
  if (relation->partner)
    meet(execution, scope, relation);
  if (relation->moves != GP_WITH_PARTNER)
    gp_index_relation(execution, scope, relation->partner ? relation->partner->relation : relation);
  gp_phase_end(scope->ctx);
}

gpart_status gp_run_plan_on_ranks(const gp_execution *given, gp_sink sink) {
  gp_scope scope = {.ctx = given->environment->ctx};
  gp_triple_copy copy = {0};
  gp_execution execution = *given;
  execution.path_triples = &copy;
  if (execution.plan->path_count > 0)
    gp_copy_path_triples(&execution, &scope, &copy);
  gp_relation *relation = execution.plan->relations;
  for (; relation->next && !gp_status(scope.ctx); relation = relation->next)
    fill(&execution, &scope, relation);
  gp_phase_begin(scope.ctx, "answer");
  if (!gp_status(scope.ctx))
    gp_run_select(&execution, relation, feed, sink);
  gp_phase_end(scope.ctx);
  gp_agree(scope.ctx);
  return gp_scope_close(&scope);
}
