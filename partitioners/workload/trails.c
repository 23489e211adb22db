#include "partitioners/workload/trails.h"

#include "host/containers/order.h"
#include "host/runtime/phase.h"
#include "partitioners/balance/even.h"
#include "partitioners/common/replicate.h"
#include "partitioners/workload/unfold.h"

#include <jansson.h>
#include <math.h>

/* Each step is a pass over the triples, and so, at worst, is each look at a cost. A log's long tail
 * of rare shapes is left out when either bound is reached. */
enum { MOST_STEPS = 2048, MOST_PASSES = 400, LEAST_WORK = 200000000, MOST_LISTED = 1000 };

typedef struct {
  gp_job *job;
  const gp_workload *workload;
  gp_scope scope;
  gp_judge judge;
  gp_ledger ledger;
  double budget; /* in replicas */
  double *costs; /* by shape, when last looked at; NaN if never */
  const uint32_t *by_frequency;
  gp_tree *purchases; /* in the order they were made */
  uint32_t purchase_count;
} planner;

static double stored_triples(const gp_placement *placement) {
  return (double)gp_placement_stored(placement).total;
}

/* The shapes by falling frequency for each replica that they cost. */
static const uint32_t *rank_shapes(planner *p) {
  const uint32_t count = p->workload->keys.count;
  uint64_t *keys = gp_scope_alloc(&p->scope, count, sizeof *keys);
  for (uint32_t i = 0; keys && i < count; i++)
    keys[i] = UINT64_MAX - p->workload->shapes[i].queries;
  p->by_frequency = keys ? gp_order_by(&p->scope, keys, count) : NULL;
  const uint64_t most_work = MOST_PASSES / 2 * p->job->graph->triple_count + LEAST_WORK;
  for (uint32_t i = 0; i < count && !gp_status(p->job->ctx); i++) {
    const uint32_t s = p->by_frequency[i];
    gp_tree tree = {.ctx = p->job->ctx};
    p->costs[s] =
        p->ledger.work > most_work
            ? NAN
            : gp_unfold_shape(&p->ledger, &p->judge, &p->workload->shapes[s], false, &tree);
    keys[s] = isnan(p->costs[s])
                  ? UINT64_MAX
                  : gp_key_of_double(p->costs[s] / (double)p->workload->shapes[s].queries);
    gp_tree_free(&tree);
  }
  return gp_status(p->job->ctx) ? NULL : gp_order_by(&p->scope, keys, count);
}

/* Takes the shape's trails if the budget allows. `all` has the steps of every purchase. */
static void consider(planner *p, uint32_t s, bool sides, gp_tree *all) {
  gp_tree tree = {.ctx = p->job->ctx};
  const double cost = gp_unfold_shape(&p->ledger, &p->judge, &p->workload->shapes[s], sides, &tree);
  p->costs[s] = sides ? p->costs[s] : cost;
  const bool affordable = cost <= p->budget && isfinite(cost) && tree.count > 0 &&
                          all->count + tree.count <= MOST_STEPS;
  gp_trail_step *steps = affordable ? gp_tree_steps(&tree, &p->judge, false) : NULL;
  if (!steps) {
    gp_tree_free(&tree);
    return;
  }
  p->budget -= gp_ledger_cost(&p->ledger, steps, tree.count, INFINITY, true);
  gp_free(p->job->ctx, steps);
  gp_tree_add_tree(all, &tree);
  p->purchases[p->purchase_count++] = tree;
}

/* Without a budget a shape's sides are planned with it at once. With one, every shape is made local
 * before any is spared the joins of its sides. */
static void choose(planner *p) {
  const uint32_t *ranked = rank_shapes(p);
  gp_tree all = {.ctx = p->job->ctx};
  for (int sides = 0; ranked && sides < 2; sides++)
    for (uint32_t i = 0; i < p->workload->keys.count && !gp_status(p->job->ctx); i++) {
      const gp_query_shape *shape = &p->workload->shapes[ranked[i]];
      const bool has_sides = shape->block_count > 1;
      if (!isnan(p->costs[ranked[i]]) && !shape->repeats &&
          (sides ? has_sides : !has_sides || isfinite(p->budget)))
        consider(p, ranked[i], sides, &all);
    }
  gp_tree_free(&all);
}

static gpart_status replicate_with(planner *p, uint32_t purchases) {
  gp_placement *placement = p->job->placement;
  gp_tree all = {.ctx = p->job->ctx};
  for (uint32_t i = 0; i < purchases; i++)
    gp_tree_add_tree(&all, &p->purchases[i]);
  gp_placement_drop_trails(all.ctx, placement);
  placement->trails = gp_tree_steps(&all, &p->judge, true);
  placement->trail_step_count = placement->trails ? all.count : 0;
  gp_tree_free(&all);
  p->job->searched = false;
  return gp_status(p->job->ctx) || gp_even_owners(p->job) ? gp_status(p->job->ctx)
                                                          : gp_replicate(p->job);
}

static json_t *left_out_json(const planner *p, uint32_t s) {
  const gp_query_shape *shape = &p->workload->shapes[s];
  const bool priced = isfinite(p->costs[s]) && !shape->repeats;
  const char *reason =
      shape->repeats       ? "it has a path that no trail can hold"
      : isnan(p->costs[s]) ? "it is among the rarest of very many shapes"
      : !priced
          ? "no tree of steps holds it: it is too deep, or joined only by a predicate or a hub"
      : isfinite(p->budget) ? "it is over the budget"
      : p->job->searched    ? "evening the parts cut a link that it needs, or made a hub"
                            : "the trails have all the steps that they may";
  return json_pack(
      "{ss sI so ss}", "name", shape->name, "queries", (json_int_t)shape->queries, "replication",
      priced ? json_real(p->costs[s] / fmax(1, (double)p->job->graph->triple_count)) : json_null(),
      "reason", reason);
}

/* Returns how many queries are local. */
static uint64_t report(planner *p) {
  gpart_context *ctx = p->job->ctx;
  const gp_workload *w = p->workload;
  json_t *left_out = json_array();
  uint64_t local = 0;
  gp_judge_new(&p->scope, p->job->graph, p->job->placement, w, &p->judge);
  for (uint32_t i = 0; i < w->keys.count && !gp_status(ctx); i++) {
    const uint32_t s = p->by_frequency[i];
    if (gp_is_local(ctx, &p->judge, &w->shapes[s]))
      local += w->shapes[s].queries;
    else if (json_array_size(left_out) < MOST_LISTED)
      json_array_append_new(left_out, left_out_json(p, s));
  }
  json_decref(p->job->findings);
  p->job->findings = json_pack(
      "{s{sI sI sI sI sf so}}", "workload", "queries", (json_int_t)w->queries, "shapes",
      (json_int_t)w->keys.count, "unparsed", (json_int_t)w->unparsed, "local", (json_int_t)local,
      "local_share", (double)local / (double)w->queries, "left_out", left_out);
  if (!p->job->findings)
    gp_fail(ctx, GPART_NO_RESOURCE, "out of memory while describing the workload");
  return local;
}

/* Returns how many queries are local. */
static uint64_t add_trails(gp_job *job, bool warn) {
  const gp_workload *workload = job->options->workload;
  const double most = job->options->max_replication > 0
                          ? job->options->max_replication * (double)job->graph->triple_count
                          : INFINITY;
  planner p = {job, workload, {.ctx = job->ctx}, .budget = most - stored_triples(job->placement)};
  if (p.budget < 0 && warn)
    gp_warn(job->ctx, "the method's own guarantee is above --max-replication, before any trail");
  p.budget = fmax(p.budget, 0);
  p.costs = gp_scope_alloc(&p.scope, workload->keys.count, sizeof *p.costs);
  p.purchases = gp_scope_alloc(&p.scope, 2 * (size_t)workload->keys.count, sizeof *p.purchases);
  const double allowed = fmax(most, stored_triples(job->placement));

  gp_phase_begin(job->ctx, "trails");
  gp_scope ledger_scope = {.ctx = job->ctx};
  if (!gp_judge_new(&p.scope, job->graph, job->placement, workload, &p.judge) &&
      !gp_ledger_open(&ledger_scope, job, &p.ledger))
    choose(&p);
  gp_scope_close(&ledger_scope);
  gp_phase_end(job->ctx);

  /* With more than 64 parts the costs were estimates, and the last purchases may have to go. */
  for (uint32_t kept = p.purchase_count; p.purchase_count > 0 && !replicate_with(&p, kept) &&
                                         kept > 0 && stored_triples(job->placement) > allowed;)
    kept -= kept / 8 + 1;
  const uint64_t local = gp_status(job->ctx) ? 0 : report(&p);
  while (p.purchase_count > 0)
    gp_tree_free(&p.purchases[--p.purchase_count]);
  gp_scope_close(&p.scope);
  return local;
}

/* Evening the parts may cut a predicate that was internal when the trails were chosen. They are
 * then chosen again, for owners that need to move less. */
gpart_status gp_serve_workload(gp_job *job) {
  enum { MOST_ROUNDS = 3 };
  uint64_t local = add_trails(job, true);
  for (int round = 1;
       round < MOST_ROUNDS && job->searched && job->placement->trail_step_count > 0 &&
       local < job->options->workload->queries && !gp_status(job->ctx);
       round++) {
    gp_placement_drop_trails(job->ctx, job->placement);
    const uint64_t before = local;
    local = gp_replicate(job) ? 0 : add_trails(job, false);
    if (local == before)
      break;
  }
  return gp_status(job->ctx);
}
