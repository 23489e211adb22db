#include "kernels/selftest.h"

#include "host/model/options.h"
#include "kernels/open.h"
#include "kernels/selftest/trial.h"

/* Each graph is tried with a seed of its own for each of its numbers of parts. */
enum { VARIANTS = 3 };

typedef struct {
  const char *name;
  gp_topology topology;
  uint32_t vertex_count;
  uint32_t parts[VARIANTS];
} test_graph;

static const test_graph graphs[] = {
    {"empty", GP_TOPOLOGY_NO_LINKS, 0, {1, 8, 100}},
    {"one vertex", GP_TOPOLOGY_POWER_LAW, 1, {1, 2, 8}},
    {"no links", GP_TOPOLOGY_NO_LINKS, 500, {2, 8, 64}},
    {"pair", GP_TOPOLOGY_CHAIN, 2, {1, 2, 3}},
    {"short chain", GP_TOPOLOGY_CHAIN, 24, {2, 5, 8}},
    {"chain", GP_TOPOLOGY_CHAIN, 1500, {2, 8, 300}},
    {"star", GP_TOPOLOGY_STAR, 3500, {8, GP_MAX_PARTS, 3}},
    {"power law", GP_TOPOLOGY_POWER_LAW, 3000, {8, 1000, 64}},
    {"disconnected", GP_TOPOLOGY_DISCONNECTED, 600, {65, 3, 8}},
    {"graded degrees", GP_TOPOLOGY_DEGREES, 2100, {128, 8, 2}},
};

enum { TRIALS = sizeof graphs / sizeof *graphs * VARIANTS };

/* With no sample, it runs the copies. */
static void run_on(gp_trial *trial, gp_device *device, bool comparing, const gp_sample *sample,
                   uint32_t k, bool heavy) {
  if (gp_status(trial->ctx))
    return;
  trial->device = device;
  trial->comparing = comparing;
  trial->position = 0;
  if (sample)
    gp_trial_run(trial, sample, k, heavy);
  else
    gp_trial_copy(trial);
  gp_trial_release(trial);
}

static void try_graph(gp_trial *trial, gp_device *cpu, gp_device *device, const test_graph *graph,
                      unsigned variant) {
  const bool heavy = variant == VARIANTS - 1;
  gp_scope scope = {.ctx = trial->ctx};
  gp_sample sample;
  trial->name = graph->name;
  if (!gp_sample_make(&scope, graph->topology, graph->vertex_count, trial->seed, &sample)) {
    run_on(trial, cpu, false, &sample, graph->parts[variant], heavy);
    run_on(trial, device, true, &sample, graph->parts[variant], heavy);
  }
  gp_scope_close(&scope);
}

gpart_status gp_selftest(gpart_context *ctx, gp_device *device, uint64_t *comparisons) {
  gp_trial trial = {.ctx = ctx, .name = "none", .scope = {.ctx = ctx}};
  gp_device cpu;
  gp_device_open(ctx, GP_DEVICE_CPU, &cpu);
  run_on(&trial, &cpu, false, NULL, 0, false);
  run_on(&trial, device, true, NULL, 0, false);
  for (unsigned i = 0; i < TRIALS && !gp_progress(ctx, i, TRIALS); i++) {
    trial.seed = i + i / VARIANTS;
    try_graph(&trial, &cpu, device, &graphs[i / VARIANTS], i % VARIANTS);
  }
  gp_device_close(&cpu);
  gp_free(ctx, trial.record);
  *comparisons = trial.comparisons;
  return gp_status(ctx);
}
