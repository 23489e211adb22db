/* What a vertex makes its owner store depends on where its neighbours are. So each round measures
 * that, weighs the vertices by it, and rebalances; the fewer vertices move, the truer the weights
 * stay. */
#include "partitioners/balance/stored.h"

#include "host/runtime/phase.h"
#include "partitioners/multilevel/refine.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* The first rounds also refine the cut. Weights are in sixteenths of a triple. */
enum { MOST_ROUNDS = 24, PATIENCE = 6, REFINING_ROUNDS = 4, UNIT = 16 };

typedef struct {
  gp_job *job;
  gp_link_graph graph;
  const uint32_t *group_of_term;
  uint32_t *parts, *best_parts;
  uint64_t *weights;
  uint64_t loads[GP_MAX_PARTS];
  gp_evenness best;
  int idle; /* rounds since that was found */
} search;

/* Leaves each group's charge in `weights`. */
static gp_evenness measure(search *s) {
  gp_set_owners(s->job, s->group_of_term, s->parts);
  if (gp_measure_loads(s->job, s->group_of_term, s->graph.packing.count, s->parts, s->weights,
                       s->loads))
    return s->best;
  return gp_evenness_of(s->job, s->loads);
}

static bool keep_if_evener(search *s) {
  const gp_evenness found = measure(s);
  if (!gp_is_evener(found, s->best))
    return false;
  s->best = found;
  memcpy(s->best_parts, s->parts, s->graph.packing.count * sizeof *s->parts);
  return true;
}

/* A group that is too heavy for any part counts as filling one. */
static void set_limit(search *s, uint64_t limit) {
  gp_packing *packing = &s->graph.packing;
  packing->limit = limit;
  packing->total_weight = 0;
  for (uint32_t v = 0; v < packing->count; v++)
    packing->total_weight += s->weights[v] = s->weights[v] < limit ? s->weights[v] : limit;
}

/* A third of the imbalance is left for the error of the weights, and more while no round gains.
 * With many parts, their slack together is a whole part, which may all be taken from one; they then
 * get less. */
static double slack_for(const search *s) {
  const double usual = s->job->options->imbalance * 2 / 3 / (1 + s->idle);
  const double tight = fmax(usual / 8, (1 - GP_LIGHT_SHARE) * 2 / 3 / s->graph.packing.k);
  return s->best.light > 0 ? fmin(usual, tight) : usual;
}

/* Scales each part's charges to what it really stores, which takes in the later hops. */
static void reweigh(search *s) {
  const gp_packing *packing = &s->graph.packing;
  uint64_t charged[GP_MAX_PARTS] = {0}, total = 0;
  double scales[GP_MAX_PARTS];
  for (uint32_t v = 0; v < packing->count; v++)
    charged[s->parts[v]] += s->weights[v];
  for (uint32_t part = 0; part < packing->k; part++)
    scales[part] = charged[part] ? UNIT * (double)s->loads[part] / (double)charged[part] : 0;
  for (uint32_t v = 0; v < packing->count; v++) {
    const uint64_t scaled = (uint64_t)((double)s->weights[v] * scales[s->parts[v]]);
    total += s->weights[v] = scaled ? scaled : 1;
  }
  const uint64_t limit = gp_part_limit(total, packing->k, slack_for(s));
  const uint64_t whole = UNIT * gp_part_limit(total / UNIT, packing->k, 0);
  set_limit(s, limit > whole ? limit : whole);
}

/* Heavy groups may fit only by swaps, or only once the light ones have made way. */
static bool repack(search *s) {
  gpart_context *ctx = s->job->ctx;
  const gp_packing *packing = &s->graph.packing;
  if (gp_repack(ctx, packing, s->parts) || gp_status(ctx))
    return !gp_status(ctx);
  uint64_t *heavy = gp_alloc(ctx, packing->count, sizeof *heavy);
  const uint64_t light = gp_always_fits(packing);
  for (uint32_t v = 0; heavy && v < packing->count; v++)
    heavy[v] = s->weights[v] > light ? s->weights[v] : 0;
  const gp_packing alone = {heavy, packing->count, packing->k, packing->limit,
                            packing->total_weight};
  const bool fits = heavy && gp_repack(ctx, &alone, s->parts) && gp_repack(ctx, packing, s->parts);
  gp_free(ctx, heavy);
  return fits;
}

static void move_groups(search *s, bool refine) {
  gp_device *device = s->graph.held.device;
  const gp_packing *packing = &s->graph.packing;
  const gp_refining refining = {
      packing->k,         packing->limit, .tolerance_count = refine ? 1 : 0,
      .tolerances = {32}, .patience = 3,  .least_gain = 0.005};
  device->ops->upload(device, s->graph.held.csr.vertex_weights, s->weights,
                      packing->count * sizeof(uint64_t));
  gp_hierarchy level = gp_hierarchy_of(s->job->device, &s->graph.held);
  const gp_partition_state state = gp_refine_host_parts(&level, &refining, s->parts);
  if (!gp_status(s->job->ctx) && state.excess > 0)
    repack(s);
  if (!gp_status(s->job->ctx))
    gp_fill_empty_parts(s->job, &s->graph, UNIT, s->parts);
}

/* Here a group weighs the same wherever it lies, so all that is left is to pack. */
static void pack_exactly(search *s) {
  gpart_context *ctx = s->job->ctx;
  const gp_packing *packing = &s->graph.packing;
  memcpy(s->parts, s->best_parts, packing->count * sizeof *s->parts);
  measure(s);
  set_limit(s, gp_part_limit(s->job->graph->triple_count, packing->k, s->job->options->imbalance));
  if (!gp_status(ctx) && !repack(s) && !gp_status(ctx))
    gp_pack(ctx, packing, s->parts);
  if (!gp_status(ctx) && !gp_fill_empty_parts(s->job, &s->graph, 1, s->parts))
    keep_if_evener(s);
}

gp_evenness gp_balance_stored(gp_job *job, gp_link_graph *given, const uint32_t *group_of_term,
                              uint32_t *best_parts) {
  const uint32_t count = given->packing.count;
  gp_scope scope = {.ctx = job->ctx};
  search s = {job,
              *given,
              group_of_term,
              .best_parts = best_parts,
              .parts = gp_scope_alloc(&scope, count, sizeof(uint32_t)),
              .weights = gp_scope_alloc(&scope, count, sizeof(uint64_t))};
  s.graph.packing.weights = s.weights;
  gp_phase_begin(job->ctx, "even");
  if (!gp_status(job->ctx)) {
    memcpy(s.parts, best_parts, count * sizeof *s.parts);
    s.best = measure(&s);
  }
  const bool refines = job->evening == GP_EVENS_AND_REFINES && !job->options->brgp.no_refine;
  for (int round = 0;
       round < MOST_ROUNDS && s.idle < PATIENCE && !gp_is_even(s.best) && !gp_status(job->ctx);
       round++) {
    reweigh(&s);
    move_groups(&s, refines && round < REFINING_ROUNDS);
    s.idle = gp_status(job->ctx) || keep_if_evener(&s) ? 0 : s.idle + 1;
    gp_detail(job->ctx, "evening, round %d: the fullest part stores %" PRIu64, round + 1,
              s.best.fullest);
  }
  if (!gp_status(job->ctx) && !s.best.within && gp_stores_own_triples_only(job->placement))
    pack_exactly(&s);
  gp_set_owners(job, group_of_term, best_parts);
  job->searched = count == job->placement->vertices.count;
  job->within = s.best.within;
  given->held = s.graph.held;
  gp_phase_end(job->ctx);
  gp_scope_close(&scope);
  return s.best;
}
