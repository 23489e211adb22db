#include "mpi/query/path_triples.h"

#include "host/containers/order.h"
#include "mpi/query/shuffle.h"

static bool may_take_no_step(const gp_property_path *path) {
  return path && (path->kind == GP_PATH_ZERO_OR_ONE || path->kind == GP_PATH_ZERO_OR_MORE ||
                  may_take_no_step(path->left) || may_take_no_step(path->right));
}

/* Marks the constants that the path walks; returns whether it walks other predicates too. */
static bool mark_predicates(const gp_property_path *path, bool *walked) {
  if (path && path->kind == GP_PATH_LINK)
    walked[path->predicates[0]] = true;
  return path && (path->kind == GP_PATH_NEGATED || mark_predicates(path->left, walked) ||
                  mark_predicates(path->right, walked));
}

static void collect(const gp_execution *execution, uint32_t predicate, gp_table *triples) {
  gp_collector collector = {execution->environment->ctx, triples};
  gp_primaries cursor = {execution->store, .wanted = {GP_NONE, predicate, GP_NONE}};
  while (gp_primaries_next(&cursor) &&
         gp_collect(&collector, &(gp_table){.width = 3, .count = 1, .cells = cursor.triple})) {
  }
}

static gp_table sorted_by(gp_scope *scope, const gp_table *triples, int position) {
  gp_scope scratch = {.ctx = scope->ctx};
  gp_table sorted = {.width = 3,
                     .cells = gp_scope_alloc(scope, 3 * triples->count, sizeof(uint32_t))};
  uint64_t *keys = gp_scope_alloc(&scratch, triples->count, sizeof *keys);
  for (uint64_t i = 0; keys && i < triples->count; i++)
    keys[i] = gp_table_row(triples, i)[position];
  const uint32_t *order =
      keys && sorted.cells ? gp_order_by(&scratch, keys, (uint32_t)triples->count) : NULL;
  for (; order && sorted.count < triples->count; sorted.count++)
    memcpy(gp_table_row(&sorted, sorted.count), gp_table_row(triples, order[sorted.count]),
           3 * sizeof(uint32_t));
  gp_scope_close(&scratch);
  return sorted;
}

gpart_status gp_copy_path_triples(const gp_execution *execution, gp_scope *scope,
                                  gp_triple_copy *copy) {
  const gp_environment *environment = execution->environment;
  bool *walked = gp_scope_zeroed(scope, environment->query->constant_count, sizeof *walked),
       all = false;
  for (uint32_t i = 0; walked && i < execution->plan->path_count; i++) {
    const gp_node *node = execution->plan->paths[i];
    /* Between two variables, no step at all matches every term of the graph. */
    all |= mark_predicates(node->path, walked) ||
           (node->from.is_variable && node->to.is_variable && may_take_no_step(node->path));
  }
  gp_table triples = {.width = 3};
  if (all)
    collect(execution, GP_NONE, &triples);
  for (uint32_t c = 0; walked && !all && c < environment->query->constant_count; c++)
    if (walked[c])
      collect(execution, environment->constants[c], &triples);
  if (!gp_shuffle_table(environment, &triples, (gp_routing){.kind = GP_TO_ALL}) &&
      triples.count >= UINT32_MAX)
    gp_fail(scope->ctx, GPART_NO_RESOURCE,
            "the query's property paths walk more triples than one rank can hold");
  if (!gp_status(scope->ctx))
    *copy = (gp_triple_copy){sorted_by(scope, &triples, GP_S), sorted_by(scope, &triples, GP_O)};
  gp_table_free(scope->ctx, &triples);
  return gp_status(scope->ctx);
}
