/* What a trial does on each device. */
#include "kernels/rules/cluster.h"
#include "kernels/selftest/trial.h"

enum { ROUNDS = 3, REGIONS = 3 };

typedef struct {
  gp_csr csr;
  uint64_t weight;
} weighed_graph;

static bool failed(gp_trial *trial) {
  return gp_status(trial->ctx) != GPART_OK;
}

/* The device's rows are in any order, so an edge's weight depends only on its ends. */
static void make_edges_heavy(gp_trial *trial, const gp_csr *graph) {
  gp_device *device = trial->device;
  uint64_t *offsets = gp_scope_alloc(&trial->scope, graph->vertex_count + 1, sizeof *offsets);
  uint32_t *arcs = gp_scope_alloc(&trial->scope, graph->arc_count, sizeof *arcs);
  if (failed(trial))
    return;
  device->ops->download(device, offsets, graph->offsets,
                        (graph->vertex_count + 1) * sizeof *offsets);
  device->ops->download(device, arcs, graph->targets, graph->arc_count * sizeof *arcs);
  if (failed(trial))
    return;
  for (uint32_t v = 0; v < graph->vertex_count; v++)
    for (uint64_t a = offsets[v]; a < offsets[v + 1]; a++)
      arcs[a] = 1 + gp_sample_draw(trial->seed, v ^ arcs[a], UINT32_MAX);
  device->ops->upload(device, graph->edge_weights, arcs, graph->arc_count * sizeof *arcs);
}

static weighed_graph build(gp_trial *trial, const gp_sample *sample,
                           const gp_device_triples *triples, bool heavy) {
  gp_device *device = trial->device;
  const uint32_t n = sample->vertex_count;
  weighed_graph graph = {0};
  uint64_t *weights = gp_scope_alloc(&trial->scope, n, sizeof *weights);
  const uint32_t *vertex_of_term =
      gp_trial_array(trial, sample->vertex_of_term, triples->term_count * sizeof(uint32_t));
  if (failed(trial))
    return graph;
  device->ops->build_csr(device, triples, vertex_of_term, n, &graph.csr);
  gp_trial_keep(trial, &graph.csr);
  gp_trial_arcs(trial, "build_csr", &graph.csr);
  for (uint32_t v = 0; v < n; v++) {
    weights[v] =
        (1 + gp_sample_draw(trial->seed + 7, v, v % 16 ? 4 : 40)) * (heavy ? 1ULL << 30 : 1);
    graph.weight += weights[v];
  }
  device->ops->upload(device, graph.csr.vertex_weights, weights, n * sizeof *weights);
  if (heavy)
    make_edges_heavy(trial, &graph.csr);
  return graph;
}

static uint32_t propagate(gp_trial *trial, gp_clustering *state, gp_score score, uint64_t cap,
                          int index) {
  const uint32_t steps[ROUNDS] = {4, 1, trial->seed % 3 ? 3 : 32};
  const gp_propagation round = {gp_derive_seed(trial->seed, index),
                                cap,
                                steps[index],
                                score,
                                index == 1 ? 45 : 0,
                                (uint8_t)(index * 30)};
  return trial->device->ops->propagate(trial->device, state, &round);
}

typedef enum { PRUNING, MODULARITY, CONNECTION } method;

/* Returns the labels. */
static uint32_t *cluster(gp_trial *trial, const gp_csr *graph, const uint32_t *regions, method by,
                         uint64_t cap) {
  gp_device *device = trial->device;
  const char *operation = by == PRUNING ? "prune" : "propagate";
  const gp_score score = by == MODULARITY ? GP_SCORE_MODULARITY : GP_SCORE_CONNECTION;
  const uint64_t bytes = graph->vertex_count * sizeof(uint32_t);
  uint32_t *labels = gp_trial_array(trial, NULL, bytes);
  if (failed(trial))
    return NULL;
  gp_clustering *state = device->ops->clustering_begin(device, graph, regions, labels);
  gp_trial_result(trial, "clustering_begin", labels, bytes);
  for (int i = 0; i < ROUNDS && !failed(trial); i++) {
    const uint32_t moved = by == PRUNING ? device->ops->prune(device, state, cap)
                                         : propagate(trial, state, score, cap, i);
    gp_trial_value(trial, operation, &moved, sizeof moved);
    gp_trial_result(trial, operation, labels, bytes);
  }
  device->ops->group(device, state, cap);
  gp_trial_result(trial, "group", labels, bytes);
  const uint32_t count = device->ops->count_clusters(device, state);
  gp_trial_value(trial, "count_clusters", &count, sizeof count);
  device->ops->clustering_end(device, state);
  return labels;
}

static weighed_graph contract(gp_trial *trial, const weighed_graph *fine, uint32_t *labels) {
  weighed_graph coarse = {.weight = fine->weight};
  if (failed(trial))
    return coarse;
  trial->device->ops->contract(trial->device, &fine->csr, labels, &coarse.csr);
  gp_trial_keep(trial, &coarse.csr);
  gp_trial_arcs(trial, "contract", &coarse.csr);
  gp_trial_result(trial, "contract", labels, fine->csr.vertex_count * sizeof *labels);
  gp_trial_result(trial, "contract", coarse.csr.vertex_weights,
                  coarse.csr.vertex_count * sizeof(uint64_t));
  return coarse;
}

/* It starts with a third of the parts empty, so that there is much to rebalance. */
static void refine(gp_trial *trial, const weighed_graph *graph, uint32_t k) {
  static const char plan[] = "rbrrbbsrb";
  gp_device *device = trial->device;
  const uint32_t n = graph->csr.vertex_count;
  uint32_t *parts = gp_trial_random(trial, 8, n, k - k / 3);
  const uint32_t *others = gp_trial_random(trial, 9, n, k);
  if (failed(trial))
    return;
  gp_partition_state now;
  gp_refinement *state = device->ops->refinement_begin(
      device, &graph->csr, k, graph->weight / k + graph->weight / k / 32 + 1, parts, &now);
  gp_trial_value(trial, "refinement_begin", &now, sizeof now);
  for (uint32_t i = 0; plan[i] && !failed(trial); i++) {
    const char *operation = plan[i] == 'r' ? "refine" : plan[i] == 'b' ? "rebalance" : "restore";
    if (plan[i] == 'r')
      device->ops->refine(device, state, i * 64 % 256, &now);
    else if (plan[i] == 'b')
      device->ops->rebalance(device, state, &now);
    else
      device->ops->restore(device, state, others, &now);
    gp_trial_value(trial, operation, &now, sizeof now);
    gp_trial_result(trial, operation, parts, n * sizeof *parts);
  }
  device->ops->refinement_end(device, state);
}

/* For the last pass of up to 64 parts. */
static void expand(gp_trial *trial, const gp_device_triples *triples, const uint32_t *owners,
                   uint32_t k) {
  gp_device *device = trial->device;
  const uint32_t first = (k - 1) / 64 * 64;
  const uint64_t bytes = triples->term_count * sizeof(uint64_t);
  const uint64_t bitmap_bytes = (k - first) * (triples->triple_count / 64 + 1) * sizeof(uint64_t);
  uint64_t *bitmaps = gp_trial_array(trial, NULL, bitmap_bytes);
  uint64_t *masks[GP_BOTH + 1];
  for (int i = 0; i <= GP_BOTH; i++)
    masks[i] = gp_trial_array(trial, NULL, bytes);
  if (failed(trial))
    return;
  device->ops->seed_masks(device, owners, triples->term_count, first, masks[0]);
  gp_trial_result(trial, "seed_masks", masks[0], bytes);
  for (unsigned direction = GP_FORWARD; direction <= GP_BOTH; direction++) {
    device->ops->hop(device, triples, direction, masks[direction - 1], masks[direction]);
    gp_trial_result(trial, "hop", masks[direction], bytes);
    device->ops->mark_stored(device, triples, masks[0], direction & GP_FORWARD ? masks[1] : NULL,
                             direction & GP_REVERSE ? masks[2] : NULL, k - first, bitmaps);
    gp_trial_result(trial, "mark_stored", bitmaps, bitmap_bytes);
  }
  for (uint32_t step = 0; step < 2; step++) {
    device->ops->walk(device, triples, step ? GP_NONE : 1, step, masks[step], masks[step + 1],
                      bitmaps);
    gp_trial_result(trial, "walk", masks[step + 1], bytes);
    gp_trial_result(trial, "walk", bitmaps, bitmap_bytes);
  }
  device->ops->close_forward(device, triples, masks[0]);
  gp_trial_result(trial, "close_forward", masks[0], bytes);
  device->ops->join_masks(device, masks[0], masks[GP_BOTH], triples->term_count);
  gp_trial_result(trial, "join_masks", masks[0], bytes);
}

static void place(gp_trial *trial, const gp_sample *sample, const gp_device_triples *triples,
                  uint32_t k) {
  gp_device *device = trial->device;
  const uint64_t owner_bytes = triples->term_count * sizeof(uint32_t);
  const uint64_t count_bytes = 2 * sizeof(uint64_t) * triples->predicate_count;
  const uint32_t *parts = gp_trial_random(trial, 10, sample->vertex_count, k);
  uint32_t *owners = gp_trial_array(trial, NULL, owner_bytes);
  uint64_t *counts = gp_trial_array(trial, NULL, count_bytes);
  if (failed(trial))
    return;
  const uint32_t *vertex_of_term = device->ops->share(device, sample->vertex_of_term, owner_bytes);
  device->ops->gather(device, owners, parts, vertex_of_term, triples->term_count);
  device->ops->unshare(device, vertex_of_term);
  uint32_t *used = gp_trial_random(trial, 0, k, 1);
  device->ops->scatter(device, used, parts, parts, sample->vertex_count);
  gp_trial_result(trial, "scatter", used, k * sizeof *used);
  gp_trial_result(trial, "gather", owners, owner_bytes);
  device->ops->count_links(device, triples, owners, counts);
  gp_trial_result(trial, "count_links", counts, count_bytes);
  expand(trial, triples, owners, k);
}

/* Over a third of the links, which leaves many components, and then over all. */
static void find_components(gp_trial *trial, const gp_sample *sample, const gp_csr *graph) {
  gp_device *device = trial->device;
  const gp_device_triples *triples = &sample->triples;
  const uint32_t n = sample->vertex_count;
  uint32_t *pairs = gp_scope_alloc(&trial->scope, 2 * triples->triple_count, sizeof *pairs);
  uint64_t count = 0;
  for (uint32_t s = 0; pairs && s < triples->term_count; s++)
    for (uint64_t t = triples->offsets[s]; t < triples->offsets[s + 1]; t++)
      if (gp_is_link(triples->rule, triples->predicates[t], triples->objects[t])) {
        pairs[2 * count] = sample->vertex_of_term[s];
        pairs[2 * count++ + 1] = sample->vertex_of_term[triples->objects[t]];
      }
  const uint32_t *edges = gp_trial_array(trial, pairs, 2 * count * sizeof *pairs);
  uint32_t *roots = gp_trial_array(trial, NULL, n * sizeof *roots);
  uint64_t *sums = gp_trial_array(trial, NULL, n * sizeof *sums);
  for (uint64_t share = 1; share <= 3 && !failed(trial); share += 2) {
    const uint64_t heaviest = device->ops->components(device, edges, count * share / 3,
                                                      graph->vertex_weights, n, roots, sums);
    gp_trial_value(trial, "components", &heaviest, sizeof heaviest);
    gp_trial_result(trial, "components", roots, n * sizeof *roots);
    gp_trial_result(trial, "components", sums, n * sizeof *sums);
  }
}

static void multiply(gp_trial *trial, const gp_csr *graph) {
  gp_device *device = trial->device;
  const gp_arcs matrix = {graph->vertex_count, graph->arc_count, graph->offsets, graph->targets};
  double *x = gp_trial_array(trial, NULL, matrix.vertex_count * sizeof *x);
  gp_product *product = device->ops->product_begin(device, &matrix, 123456789, x);
  for (int round = 0; round < 2 && !failed(trial); round++) {
    gp_squares squares;
    device->ops->multiply(device, product, &squares);
    gp_trial_value(trial, "multiply", &squares, sizeof squares);
    device->ops->rescale(device, product, 0.37 / (matrix.vertex_count + 1), 5);
    gp_trial_result(trial, "rescale", x, matrix.vertex_count * sizeof *x);
  }
  device->ops->product_end(device, product);
}

void gp_trial_run(gp_trial *trial, const gp_sample *sample, uint32_t k, bool heavy) {
  gp_device_triples triples = gp_trial_triples(trial, sample);
  uint32_t *link_weights =
      gp_scope_alloc(&trial->scope, triples.predicate_count, sizeof *link_weights);
  for (uint32_t p = 0; link_weights && p < triples.predicate_count; p++)
    link_weights[p] = 1 + p % 3;
  if (trial->seed % 2)
    triples.link_weights =
        gp_trial_array(trial, link_weights, triples.predicate_count * sizeof *link_weights);
  const weighed_graph fine = build(trial, sample, &triples, heavy);
  const uint32_t *regions = gp_trial_random(trial, 11, sample->vertex_count, REGIONS);
  const uint64_t cap = fine.weight / (trial->seed % 2 ? 16 : 128) + 4;
  contract(trial, &fine, cluster(trial, &fine.csr, NULL, PRUNING, cap));
  cluster(trial, &fine.csr, regions, PRUNING, cap);
  cluster(trial, &fine.csr, regions, CONNECTION, cap);
  const weighed_graph coarse =
      contract(trial, &fine, cluster(trial, &fine.csr, NULL, MODULARITY, cap));
  cluster(trial, &coarse.csr, NULL, MODULARITY, 4 * cap);
  refine(trial, &fine, k);
  refine(trial, &coarse, k < 3 ? k : 3);
  find_components(trial, sample, &fine.csr);
  multiply(trial, &fine.csr);
  place(trial, sample, &triples, k);
  /* The same links again, with a random half of the terms for hubs. */
  triples.rule.hubs = gp_trial_random(trial, 12, triples.term_count / 32 + 1, UINT32_MAX);
  build(trial, sample, &triples, false);
  place(trial, sample, &triples, k);
}

void gp_trial_run_short(gp_trial *trial, const gp_sample *sample, uint32_t k, bool heavy) {
  const gp_device_triples triples = gp_trial_triples(trial, sample);
  const weighed_graph graph = build(trial, sample, &triples, heavy);
  const uint64_t cap = graph.weight / 128;
  cluster(trial, &graph.csr, NULL, PRUNING, cap);
  contract(trial, &graph, cluster(trial, &graph.csr, NULL, MODULARITY, cap));
  refine(trial, &graph, k);
  find_components(trial, sample, &graph.csr);
  multiply(trial, &graph.csr);
  place(trial, sample, &triples, k);
}

void gp_trial_copy(gp_trial *trial) {
  const uint32_t count = (3 << 20) + 77;
  const uint32_t *from = gp_trial_random(trial, 0, count, UINT32_MAX);
  uint32_t *to = gp_trial_array(trial, NULL, count * sizeof *to);
  if (failed(trial))
    return;
  trial->device->ops->copy(trial->device, to, from, count * sizeof *to);
  gp_trial_result(trial, "copy", to, count * sizeof *to);
}
