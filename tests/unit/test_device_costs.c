/* Bounds on what the CUDA back end does, which keep it tuned without a GPU. */
#include "kernels/cpu/cpu.h"
#include "kernels/footprint.h"
#include "kernels/selftest/trial.h"
#include "tests/unit/emulated.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

enum { PARTS = 8, STEPS = 4, SCALAR_BYTES = 64, STAR_VERTICES = 12000 };

typedef struct {
  gpart_context ctx;
  gp_device device;
  gp_emulator_counters *counters;
  gp_trial trial;
  gp_sample sample;
  gp_device_triples triples;
  gp_csr graph;
} bench;

static void reset_counters(bench *b) {
  *b->counters = (gp_emulator_counters){.live_bytes = b->counters->live_bytes};
}

static void open_bench(bench *b, const char *module, gp_topology topology, uint32_t n) {
  b->counters = use_emulator(module);
  gp_context_init(&b->ctx);
  setenv("GPART_EMULATOR_PROCESSORS", "8", 1);
  assert_int_equal(gp_device_open(&b->ctx, 0, &b->device), GPART_OK);
  b->trial = (gp_trial){.ctx = &b->ctx, .device = &b->device, .scope = {.ctx = &b->ctx}};
  assert_int_equal(gp_sample_make(&b->trial.scope, topology, n, 1, &b->sample), GPART_OK);
  b->triples = gp_trial_triples(&b->trial, &b->sample);
  const uint32_t *vertices =
      gp_trial_array(&b->trial, b->sample.vertex_of_term, sizeof *vertices * 2 * n);
  b->device.ops->build_csr(&b->device, &b->triples, vertices, n, &b->graph);
  gp_trial_keep(&b->trial, &b->graph);
  uint64_t *weights = gp_scope_alloc(&b->trial.scope, n, sizeof *weights);
  for (uint32_t v = 0; v < n; v++)
    weights[v] = 1;
  b->device.ops->upload(&b->device, b->graph.vertex_weights, weights, n * sizeof *weights);
}

static void close_bench(bench *b) {
  gp_trial_release(&b->trial);
  gp_device_close(&b->device);
  assert_int_equal(gp_status(&b->ctx), GPART_OK);
  gp_context_destroy(&b->ctx);
}

static void assert_lean_round(bench *b, uint64_t most_launches) {
  assert_in_range(b->counters->launches, 1, most_launches);
  assert_int_equal(b->counters->allocations, 0);
  assert_int_equal(b->counters->synchronisations, 1);
  assert_int_equal(b->counters->bytes_to_device, 0);
  assert_in_range(b->counters->bytes_to_host, 1, SCALAR_BYTES);
  reset_counters(b);
}

/* The graph has vertices in every bin, so no launch is skipped, and its hubs take turns. */
static void a_round_allocates_nothing_and_reads_back_once(void **state) {
  (void)state;
  bench b;
  open_bench(&b, EMULATED_MODULE, GP_TOPOLOGY_DEGREES, 2100);
  gp_device *device = &b.device;
  const gp_device_ops *ops = device->ops;
  uint32_t *labels = gp_trial_random(&b.trial, 1, 2100, 1);
  uint32_t *parts = gp_trial_random(&b.trial, 2, 2100, PARTS - 1);
  const uint32_t *others = gp_trial_random(&b.trial, 3, 2100, PARTS);

  gp_clustering *clustering = ops->clustering_begin(device, &b.graph, NULL, labels);
  reset_counters(&b);
  assert_true(ops->prune(device, clustering, 50) > 0);
  assert_lean_round(&b, 6);
  ops->clustering_end(device, clustering);

  clustering = ops->clustering_begin(device, &b.graph, NULL, labels);
  reset_counters(&b);
  assert_true(ops->propagate(device, clustering, &(gp_propagation){1, 50, .steps = STEPS}) > 0);
  assert_lean_round(&b, 3 + 17 * STEPS);
  ops->group(device, clustering, 50);
  assert_in_range(ops->count_clusters(device, clustering), 1, 2099);
  assert_lean_round(&b, 8);
  ops->clustering_end(device, clustering);

  gp_partition_state now;
  gp_refinement *refinement = ops->refinement_begin(device, &b.graph, PARTS, 270, parts, &now);
  reset_counters(&b);
  ops->refine(device, refinement, 64, &now);
  assert_lean_round(&b, 11);
  ops->rebalance(device, refinement, &now);
  assert_lean_round(&b, 13);
  ops->restore(device, refinement, others, &now);
  assert_lean_round(&b, 4);
  ops->refinement_end(device, refinement);
  close_bench(&b);
}

/* The leaves of a star apply for one cluster, in numbers that no block can sort. */
static void crowd_a_star(gp_trial *trial, const gp_sample *sample) {
  gp_device *device = trial->device;
  const uint32_t n = sample->vertex_count;
  const gp_device_triples triples = gp_trial_triples(trial, sample);
  const uint32_t *vertices =
      gp_trial_array(trial, sample->vertex_of_term, sizeof *vertices * 2 * n);
  gp_csr graph;
  device->ops->build_csr(device, &triples, vertices, n, &graph);
  gp_trial_keep(trial, &graph);
  uint64_t *weights = gp_scope_alloc(&trial->scope, n, sizeof *weights);
  for (uint32_t v = 0; v < n; v++)
    weights[v] = 1 + v % 3;
  device->ops->upload(device, graph.vertex_weights, weights, n * sizeof *weights);
  uint32_t *labels = gp_trial_random(trial, 1, n, 1);
  for (uint64_t cap = 100; cap < 2ULL * n; cap += n / 2) {
    gp_clustering *clustering = device->ops->clustering_begin(device, &graph, NULL, labels);
    const gp_propagation round = {cap, cap, STEPS, .score = GP_SCORE_CONNECTION};
    const uint32_t moved = device->ops->propagate(device, clustering, &round);
    gp_trial_value(trial, "propagate", &moved, sizeof moved);
    gp_trial_result(trial, "propagate", labels, n * sizeof *labels);
    device->ops->clustering_end(device, clustering);
  }
  gp_trial_release(trial);
}

/* The caps fill the hub's cluster in one step after another. */
static void a_round_that_a_crowd_halts_resumes_at_that_step(void **state) {
  (void)state;
  bench b;
  open_bench(&b, EMULATED_MODULE, GP_TOPOLOGY_STAR, STAR_VERTICES);
  gp_device cpu;
  gp_cpu_open(&b.ctx, &cpu);
  gp_trial trial = {.ctx = &b.ctx, .device = &cpu, .name = "star", .scope = {.ctx = &b.ctx}};
  crowd_a_star(&trial, &b.sample);
  trial.device = &b.device;
  trial.comparing = true;
  trial.position = 0;
  crowd_a_star(&trial, &b.sample);
  assert_true(trial.comparisons > 0);
  gp_free(&b.ctx, trial.record);
  gp_device_close(&cpu);

  uint32_t *labels = gp_trial_random(&b.trial, 1, STAR_VERTICES, 1);
  gp_clustering *clustering = b.device.ops->clustering_begin(&b.device, &b.graph, NULL, labels);
  reset_counters(&b);
  b.device.ops->propagate(&b.device, clustering,
                          &(gp_propagation){1, 100, STEPS, .score = GP_SCORE_CONNECTION});
  assert_in_range(b.counters->synchronisations, 2, STEPS + 1);
  assert_int_equal(b.counters->allocations, 0);
  b.device.ops->clustering_end(&b.device, clustering);
  close_bench(&b);
}

/* Returns the bytes that are held now. */
static uint64_t start_peak(bench *b) {
  reset_counters(b);
  return b->counters->live_bytes;
}

static void assert_footprint(bench *b, uint64_t held, uint64_t bound) {
  assert_in_range(b->counters->peak_bytes - held, (bound - GP_FIXED_BYTES) * 5 / 6, bound);
}

static uint64_t count_links(const gp_device_triples *triples) {
  uint64_t links = 0;
  for (uint64_t i = 0; i < triples->triple_count; i++)
    links += gp_is_link(triples->rule, triples->predicates[i], triples->objects[i]);
  return links;
}

/* Contraction reaches its bound when it merges nothing. */
static void assert_graph_footprints(bench *b) {
  gp_device *device = &b->device;
  const uint32_t n = b->graph.vertex_count;
  const uint32_t *vertices =
      gp_trial_array(&b->trial, b->sample.vertex_of_term, sizeof *vertices * 2 * n);
  uint32_t *labels = gp_trial_random(&b->trial, 1, n, 1);
  uint32_t *few_labels = gp_trial_random(&b->trial, 1, n, 20);
  device->ops->clustering_end(device,
                              device->ops->clustering_begin(device, &b->graph, NULL, labels));
  gp_csr made;
  uint64_t held = start_peak(b);
  device->ops->build_csr(device, &b->triples, vertices, n, &made);
  gp_trial_keep(&b->trial, &made);
  assert_in_range(b->counters->peak_bytes - held, 1,
                  gp_build_bytes(n, count_links(&b->sample.triples)));
  held = start_peak(b);
  device->ops->contract(device, &b->graph, labels, &made);
  gp_trial_keep(&b->trial, &made);
  assert_footprint(b, held, gp_contract_bytes(n, b->graph.arc_count, n));
  held = start_peak(b);
  device->ops->contract(device, &b->graph, few_labels, &made);
  gp_trial_keep(&b->trial, &made);
  assert_in_range(b->counters->peak_bytes - held, 1,
                  gp_contract_bytes(n, b->graph.arc_count, made.vertex_count));
}

static void assert_state_footprints(bench *b, uint32_t k) {
  gp_device *device = &b->device;
  const uint32_t n = b->graph.vertex_count;
  uint32_t *labels = gp_trial_random(&b->trial, 1, n, 1);
  uint32_t *parts = gp_trial_random(&b->trial, 2, n, k - 1);
  uint64_t held = start_peak(b);
  gp_clustering *clustering = device->ops->clustering_begin(device, &b->graph, NULL, labels);
  device->ops->propagate(device, clustering, &(gp_propagation){1, 50, .steps = STEPS});
  device->ops->group(device, clustering, 50);
  device->ops->clustering_end(device, clustering);
  assert_footprint(b, held, gp_clustering_bytes(n, b->graph.arc_count));
  held = start_peak(b);
  gp_partition_state now;
  gp_refinement *refinement =
      device->ops->refinement_begin(device, &b->graph, k, n / k + 1, parts, &now);
  device->ops->rebalance(device, refinement, &now);
  device->ops->refinement_end(device, refinement);
  assert_footprint(b, held, gp_refinement_bytes(n, b->graph.arc_count, k));
}

static void each_operation_stays_within_its_footprint(void **state) {
  (void)state;
  const gp_topology topologies[] = {GP_TOPOLOGY_STAR, GP_TOPOLOGY_POWER_LAW, GP_TOPOLOGY_DEGREES,
                                    GP_TOPOLOGY_DISCONNECTED};
  for (size_t i = 0; i < sizeof topologies / sizeof *topologies; i++) {
    bench b;
    open_bench(&b, EMULATED_MODULE, topologies[i], 10000);
    assert_graph_footprints(&b);
    assert_state_footprints(&b, i % 2 ? GP_MAX_PARTS : PARTS);
    close_bench(&b);
  }
}

static void building_and_contracting_bring_back_only_scalars(void **state) {
  (void)state;
  bench b;
  open_bench(&b, EMULATED_MODULE, GP_TOPOLOGY_POWER_LAW, 5000);
  assert_in_range(b.counters->bytes_to_host, 1, 3 * SCALAR_BYTES);
  assert_in_range(b.counters->launches, 1, 7);
  uint32_t *labels = gp_trial_random(&b.trial, 1, 5000, 700);
  reset_counters(&b);
  gp_csr coarse;
  b.device.ops->contract(&b.device, &b.graph, labels, &coarse);
  gp_trial_keep(&b.trial, &coarse);
  assert_in_range(b.counters->bytes_to_host, 1, 3 * SCALAR_BYTES);
  assert_int_equal(b.counters->bytes_to_device, 0);
  assert_in_range(b.counters->launches, 1, 9);
  assert_in_range(b.counters->allocations, 1, 12);
  close_bench(&b);
}

/* Neither a launch for each link, nor one that a watchdog would end. */
static void a_long_chain_is_closed_in_a_few_short_launches(void **state) {
  (void)state;
  enum { TERMS = 2500 };
  static uint64_t offsets[TERMS + 1], masks[TERMS];
  static uint32_t objects[TERMS], zeros[TERMS];
  for (uint32_t term = 0; term < TERMS; term++) {
    objects[term] = (term + 1) % TERMS;
    offsets[term + 1] = term + 1;
    masks[term] = term == 0;
  }
  bench b;
  open_bench(&b, EMULATED_MODULE, GP_TOPOLOGY_CHAIN, 2);
  const uint32_t *none = gp_trial_array(&b.trial, zeros, sizeof zeros);
  const gp_device_triples ring = {TERMS,
                                  1,
                                  TERMS,
                                  gp_trial_array(&b.trial, offsets, sizeof offsets),
                                  none,
                                  gp_trial_array(&b.trial, objects, sizeof objects),
                                  .rule = {GP_NONE, none, NULL}};
  uint64_t *closed = gp_trial_array(&b.trial, masks, sizeof masks);
  reset_counters(&b);
  b.device.ops->close_forward(&b.device, &ring, closed);
  assert_in_range(b.counters->synchronisations, 2, 4);
  b.device.ops->download(&b.device, masks, closed, sizeof masks);
  for (uint32_t term = 0; term < TERMS; term++)
    assert_int_equal(masks[term], 1);
  close_bench(&b);
}

/* A thread that walked the hub, or an atomic for each leaf, would count STAR_VERTICES or more. */
static void a_hub_falls_on_no_one_thread_and_no_one_word(void **state) {
  (void)state;
  bench b;
  open_bench(&b, RACE_HUNTING_MODULE, GP_TOPOLOGY_STAR, STAR_VERTICES);
  b.trial.seed = 1;
  gp_trial_run(&b.trial, &b.sample, PARTS, false);
  assert_in_range(b.counters->busiest_thread, 1, STAR_VERTICES / 24);
  assert_in_range(b.counters->hottest_atomic, 1, STAR_VERTICES / 24);
  close_bench(&b);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_round_allocates_nothing_and_reads_back_once),
      cmocka_unit_test(a_round_that_a_crowd_halts_resumes_at_that_step),
      cmocka_unit_test(each_operation_stays_within_its_footprint),
      cmocka_unit_test(building_and_contracting_bring_back_only_scalars),
      cmocka_unit_test(a_long_chain_is_closed_in_a_few_short_launches),
      cmocka_unit_test(a_hub_falls_on_no_one_thread_and_no_one_word),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
