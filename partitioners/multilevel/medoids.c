#include "partitioners/multilevel/medoids.h"

#include "host/containers/order.h"

#include <math.h>

static double greatest_weight(const gp_csr *graph) {
  uint32_t most = 1;
  for (uint64_t a = 0; a < graph->arc_count; a++)
    most = graph->edge_weights[a] > most ? graph->edge_weights[a] : most;
  return most;
}

/* The paper's d_c, as a weight: the power of two above which a vertex has, on average, at most 2%
 * of the others as neighbours. */
static double cutoff_weight(const gp_csr *graph) {
  uint64_t arcs_by_bits[32] = {0};
  for (uint64_t a = 0; a < graph->arc_count; a++)
    arcs_by_bits[31 - __builtin_clz(graph->edge_weights[a])]++;
  const uint64_t wanted = (uint64_t)graph->vertex_count * graph->vertex_count / 50;
  int bits = 31;
  for (uint64_t above = arcs_by_bits[bits]; bits > 0 && above <= wanted;)
    above += arcs_by_bits[--bits];
  return ldexp(1, bits + 1);
}

/* Eq. 12, with x / (1 + x) for 1 - exp(-x): it has the same shape, and no library rounds it. */
static double density_of(const gp_csr *graph, uint32_t v, double cutoff) {
  double density = 0;
  for (uint64_t a = graph->offsets[v]; a < graph->offsets[v + 1]; a++) {
    const double x = (graph->edge_weights[a] / cutoff) * (graph->edge_weights[a] / cutoff);
    density += x / (1 + x);
  }
  return density;
}

gpart_status gp_density_peaks(gpart_context *ctx, const gp_csr *graph, uint32_t k,
                              uint32_t *medoids) {
  const uint32_t n = graph->vertex_count;
  gp_scope scope = {.ctx = ctx};
  double *densities = gp_scope_alloc(&scope, n, sizeof *densities);
  uint64_t *heights = gp_scope_alloc(&scope, n, sizeof *heights);
  if (gp_status(ctx))
    return gp_scope_close(&scope);
  const double cutoff = cutoff_weight(graph);
  for (uint32_t v = 0; v < n; v++)
    densities[v] = density_of(graph, v, cutoff);
  for (uint32_t v = 0; v < n; v++) {
    uint32_t strongest = 1, strongest_upward = 0;
    for (uint64_t a = graph->offsets[v]; a < graph->offsets[v + 1]; a++) {
      const uint32_t u = graph->targets[a], weight = graph->edge_weights[a];
      const bool denser = densities[u] > densities[v] || (densities[u] == densities[v] && u < v);
      strongest = weight > strongest ? weight : strongest;
      strongest_upward = denser && weight > strongest_upward ? weight : strongest_upward;
    }
    /* Eq. 13 as a distance, 1 - s. The similarity is relative to the vertex's strongest edge, or
     * one heavy edge anywhere would put every other vertex at a distance near 1. */
    heights[v] = gp_key_of_double(densities[v] * (1 - strongest_upward / (strongest + 1.0)));
  }
  const uint32_t *rising = gp_order_by(&scope, heights, n);
  for (uint32_t i = 0; rising && i < k; i++)
    medoids[i] = rising[n - 1 - i];
  return gp_scope_close(&scope);
}

/* Adds `factor` times the vertex's row of similarities to `sums`; 0 clears those entries. */
static void add_row(const gp_csr *graph, uint32_t v, double self, double factor, double *sums) {
  sums[v] = factor == 0 ? 0 : sums[v] + factor * self;
  for (uint64_t a = graph->offsets[v]; a < graph->offsets[v + 1]; a++) {
    double *sum = &sums[graph->targets[a]];
    *sum = factor == 0 ? 0 : *sum + factor * graph->edge_weights[a];
  }
}

/* The squared distance from the vertex's row to `mean`, less what is the same for every vertex. */
static double distance_to(const gp_csr *graph, uint32_t v, double self, const double *mean) {
  double distance = self * (self - 2 * mean[v]);
  for (uint64_t a = graph->offsets[v]; a < graph->offsets[v + 1]; a++)
    distance += graph->edge_weights[a] * (graph->edge_weights[a] - 2 * mean[graph->targets[a]]);
  return distance;
}

static uint32_t most_central(const gp_csr *graph, const uint32_t *members, uint32_t count,
                             double self, double *mean) {
  for (uint32_t i = 0; i < count; i++)
    add_row(graph, members[i], self, 1.0 / count, mean);
  uint32_t best = members[0];
  double least = INFINITY;
  for (uint32_t i = 0; i < count; i++) {
    const double distance = distance_to(graph, members[i], self, mean);
    if (distance < least) {
      least = distance;
      best = members[i];
    }
  }
  for (uint32_t i = 0; i < count; i++)
    add_row(graph, members[i], self, 0, mean);
  return best;
}

gpart_status gp_central_vertices(gpart_context *ctx, const gp_csr *graph, const uint32_t *parts,
                                 uint32_t k, uint32_t *medoids) {
  const uint32_t n = graph->vertex_count;
  gp_scope scope = {.ctx = ctx};
  double *mean = gp_scope_zeroed(&scope, n, sizeof *mean);
  uint64_t *keys = gp_scope_alloc(&scope, n, sizeof *keys);
  if (gp_status(ctx))
    return gp_scope_close(&scope);
  for (uint32_t v = 0; v < n; v++)
    keys[v] = parts[v];
  const uint32_t *members = gp_order_by(&scope, keys, n);
  const double self = greatest_weight(graph);
  for (uint32_t part = 0, begin = 0; members && part < k; part++) {
    uint32_t end = begin;
    while (end < n && parts[members[end]] == part)
      end++;
    medoids[part] = most_central(graph, members + begin, end - begin, self, mean);
    begin = end;
  }
  return gp_scope_close(&scope);
}
