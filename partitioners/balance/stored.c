/* What a vertex makes its owner store depends on where its neighbours are. So each round measures
 * that, weighs the vertices by it, and rebalances; the fewer vertices move, the truer the weights
 * stay. */
#include "partitioners/balance/stored.h"

#include "host/runtime/phase.h"
#include "partitioners/common/replicate.h"
#include "partitioners/multilevel/refine.h"

#include <math.h>
#include <string.h>

/* The first rounds also refine the cut. Weights are in sixteenths of a triple. */
enum { MOST_ROUNDS = 24, REFINING_ROUNDS = 4, UNIT = 16 };

static double stored_imbalance(const gp_placement *placement) {
  const gp_stored stored = gp_placement_stored(placement);
  return (double)(stored.most * placement->part_count) / (double)stored.total;
}

/* Charges each triple of the first hop to the vertex that draws it in. */
static void charge_first_hop(const gp_job *job, const uint32_t *group_of_term, uint64_t *weights) {
  const gp_graph *graph = job->graph;
  const gp_placement *placement = job->placement;
  const unsigned direction = placement->guarantee.hops[0];
  for (uint32_t s = 0; s < graph->terms.count; s++)
    for (uint64_t t = graph->offsets[s]; t < graph->offsets[s + 1]; t++) {
      const uint32_t o = graph->objects[t];
      const bool link = gp_is_link(placement->vertices.rule, graph->predicates[t], o);
      weights[group_of_term[s]] += !link || (direction & GP_FORWARD);
      if (link && (direction & GP_REVERSE))
        weights[group_of_term[o]] +=
            direction == GP_REVERSE || placement->owners[o] != placement->owners[s];
    }
}

/* Scales each part's weights to what it really stores, which takes in the later hops. */
static void reweigh(const gp_job *job, const uint32_t *group_of_term, const uint32_t *parts,
                    uint64_t *weights, gp_packing *packing) {
  memset(weights, 0, packing->count * sizeof *weights);
  charge_first_hop(job, group_of_term, weights);
  uint64_t charged[GP_MAX_PARTS] = {0}, total = 0;
  for (uint32_t v = 0; v < packing->count; v++)
    charged[parts[v]] += weights[v];
  for (uint32_t v = 0; v < packing->count; v++) {
    const uint64_t stored = job->placement->parts[parts[v]].stored.count;
    weights[v] =
        weights[v]
            ? (uint64_t)(UNIT * (double)weights[v] * (double)stored / (double)charged[parts[v]])
            : 0;
    total += weights[v] += weights[v] == 0;
  }
  packing->limit = gp_part_limit(total, packing->k, job->options->imbalance * 2 / 3);
  packing->total_weight = 0;
  for (uint32_t v = 0; v < packing->count; v++)
    packing->total_weight += weights[v] = weights[v] < packing->limit ? weights[v] : packing->limit;
}

static void move_vertices(gp_job *job, const gp_link_graph *graph, bool refine, uint32_t *parts) {
  gp_device *device = job->device;
  const gp_packing *packing = &graph->packing;
  const gp_refining refining = {
      packing->k,         packing->limit, .tolerance_count = refine ? 1 : 0,
      .tolerances = {32}, .patience = 3,  .least_gain = 0.005};
  uint32_t *on_device = device->ops->alloc(device, packing->count * sizeof *parts);
  device->ops->upload(device, graph->csr.vertex_weights, packing->weights,
                      packing->count * sizeof(uint64_t));
  device->ops->upload(device, on_device, parts, packing->count * sizeof *parts);
  gp_refine(device, &graph->csr, &refining, on_device);
  device->ops->download(device, parts, on_device, packing->count * sizeof *parts);
  device->ops->release(device, on_device);
  if (!gp_status(job->ctx))
    gp_fill_empty_parts(job, &graph->csr, parts);
}

gpart_status gp_balance_stored(gp_job *job, const gp_link_graph *given,
                               const uint32_t *group_of_term, uint32_t *best_parts) {
  gp_link_graph graph = *given;
  const size_t bytes = graph.packing.count * sizeof *best_parts;
  gp_scope scope = {.ctx = job->ctx};
  uint64_t *weights = gp_scope_alloc(&scope, graph.packing.count, sizeof *weights);
  uint32_t *parts = gp_scope_alloc(&scope, bytes, 1);
  if (gp_status(job->ctx))
    return gp_scope_close(&scope);
  gp_phase_begin(job->ctx, "even");
  graph.packing.weights = weights;
  memcpy(parts, best_parts, bytes);
  double best = INFINITY;
  for (int round = 0; round < MOST_ROUNDS && best > 1 + job->options->imbalance; round++) {
    if (round > 0) {
      reweigh(job, group_of_term, parts, weights, &graph.packing);
      move_vertices(job, &graph, round <= REFINING_ROUNDS && !job->options->brgp.no_refine, parts);
    }
    gp_set_owners(job, group_of_term, parts);
    if (gp_replicate(job))
      break;
    if (stored_imbalance(job->placement) < best) {
      best = stored_imbalance(job->placement);
      memcpy(best_parts, parts, bytes);
    }
  }
  job->evenest = best;
  gp_phase_end(job->ctx);
  return gp_scope_close(&scope);
}
