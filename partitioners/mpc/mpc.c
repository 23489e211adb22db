/* "MPC: Minimum Property-Cut RDF Graph Partitioning" (Peng, Özsu, Zou, Yan, Liu): choose the
 * internal properties, contract their components, and divide what is left. */
#include "host/containers/order.h"
#include "host/runtime/phase.h"
#include "partitioners/balance/divide.h"
#include "partitioners/common/methods.h"
#include "partitioners/mpc/screen.h"
#include "partitioners/multilevel/multilevel.h"

/* The properties that a workload joins over go first, the most used first, and for good. */
static void favour_workload(gp_selection *s, gp_scope *scope) {
  uint64_t *keys = gp_scope_alloc(scope, s->open_count, sizeof *keys);
  for (uint32_t i = 0; keys && i < s->open_count; i++)
    keys[i] = UINT32_MAX - s->job->link_weights[s->properties.predicates[s->open[i]]];
  const uint32_t *order = keys ? gp_order_by(scope, keys, s->open_count) : NULL;
  for (uint32_t i = 0; order && i < s->open_count && keys[order[i]] < UINT32_MAX - 1; i++)
    s->internal[s->open[order[i]]] = gp_selection_try(s, s->open[order[i]]);
  uint32_t kept = 0;
  for (uint32_t i = 0; i < s->open_count; i++)
    if (!s->internal[s->open[i]])
      s->open[kept++] = s->open[i];
  s->open_count = kept;
  s->start = s->forest.now;
}

static gpart_status choose(gp_selection *s, gp_scope *scope, bool exact) {
  gpart_context *ctx = s->job->ctx;
  const uint32_t count = s->properties.count;
  uint32_t *chosen = gp_scope_alloc(scope, count, sizeof *chosen);
  s->open = gp_scope_alloc(scope, count, sizeof *s->open);
  s->internal = gp_scope_zeroed(scope, count, sizeof *s->internal);
  s->by_cost = gp_heap_new(scope, count);
  if (gp_status(ctx) || gp_screen_properties(s, !exact))
    return gp_status(ctx);
  if (s->job->link_weights)
    favour_workload(s, scope);
  if (exact && s->open_count > GP_MOST_EXACT_PROPERTIES)
    return gp_fail(ctx, GPART_BAD_INPUT,
                   "mpc-exact searches at most %d properties, and this graph has %u that could be "
                   "internal; use --algo mpc",
                   GP_MOST_EXACT_PROPERTIES, s->open_count);
  for (uint32_t i = gp_select_greedily(s, s->open, s->open_count, chosen); i-- > 0;)
    s->internal[chosen[i]] = true;
  if (!gp_exchange_properties(s) && exact)
    gp_select_exactly(s);
  return gp_status(ctx);
}

/* Numbers the components of the internal properties, and returns how many there are. */
static uint32_t contract(gp_selection *s, uint32_t *group_of_term) {
  gp_forest *forest = &s->forest;
  const gp_vertices *vertices = &s->job->placement->vertices;
  gp_forest_undo(forest, s->start);
  for (uint32_t i = 0; i < s->open_count; i++)
    if (s->internal[s->open[i]])
      gp_forest_add(forest, &s->properties, s->open[i]);
  uint32_t count = 0;
  for (uint32_t v = 0; v < vertices->count; v++)
    if (forest->parents[v] == v)
      group_of_term[vertices->terms[v]] = count++;
  for (uint32_t term = 0; term < s->job->graph->terms.count; term++) {
    const uint32_t v = vertices->of_term[term];
    group_of_term[term] =
        v == GP_NONE ? GP_NONE : group_of_term[vertices->terms[gp_forest_root(forest, v)]];
  }
  return count;
}

static gpart_status run(gp_job *job, bool exact) {
  const gp_vertices *vertices = &job->placement->vertices;
  uint32_t *group_of_term = gp_alloc(job->ctx, job->graph->terms.count, sizeof *group_of_term);
  uint32_t group_count = 0;

  gp_phase_begin(job->ctx, "select");
  gp_scope scope = {.ctx = job->ctx};
  gp_selection selection = {.job = job};
  const gp_packing items = gp_weigh_groups(job, &scope, vertices->of_term, vertices->count);
  if (!gp_status(job->ctx) && !gp_properties_collect(job, &scope, &selection.properties) &&
      !gp_forest_new(&scope, &items, &selection.forest) && !choose(&selection, &scope, exact))
    group_count = contract(&selection, group_of_term);
  gp_scope_close(&scope);
  gp_phase_end(job->ctx);

  if (!gp_status(job->ctx))
    gp_divide_groups(job, group_of_term, group_count, gp_multilevel_divide);
  gp_free(job->ctx, group_of_term);
  return gp_status(job->ctx);
}

gpart_status gp_mpc(gp_job *job) {
  return run(job, false);
}

gpart_status gp_mpc_exact(gp_job *job) {
  return run(job, true);
}
