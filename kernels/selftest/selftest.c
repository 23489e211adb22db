#include "kernels/selftest.h"

#include "host/model/options.h"
#include "kernels/open.h"
#include "kernels/selftest/trial.h"

#include <stdlib.h>
#include <string.h>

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

/* More vertices than a GPU has threads, so that grid-stride loops repeat, and CUB's sorts and scans
 * take many tiles. Each is tried once, with the short script. */
static const test_graph large_graphs[] = {
    {"large power law", GP_TOPOLOGY_POWER_LAW, 500000, {8}},
    {"large star", GP_TOPOLOGY_STAR, 500000, {3}},
};

enum {
  SMALL_TRIALS = sizeof graphs / sizeof *graphs * VARIANTS,
  LARGE_TRIALS = sizeof large_graphs / sizeof *large_graphs
};

bool gp_selftest_takes_large_graphs(const gp_device *device) {
  const char *asked = secure_getenv("GPART_SELFTEST_GRAPHS");
  if (asked && strcmp(asked, "all") == 0)
    return true;
  return device->ordinal >= 0 && strncmp(device->name, "emulated", strlen("emulated")) != 0;
}

static void begin(gp_trial *trial, gp_device *device, bool comparing) {
  trial->device = device;
  trial->comparing = comparing;
  trial->position = 0;
}

static void try_copies(gp_trial *trial, gp_device *const devices[2]) {
  for (int i = 0; i < 2 && !gp_status(trial->ctx); i++) {
    begin(trial, devices[i], i == 1);
    gp_trial_copy(trial);
    gp_trial_release(trial);
  }
}

typedef void script(gp_trial *trial, const gp_sample *sample, uint32_t k, bool heavy);

static void try_graph(gp_trial *trial, gp_device *const devices[2], script *run,
                      const test_graph *graph, unsigned variant) {
  gp_scope scope = {.ctx = trial->ctx};
  gp_sample sample;
  trial->name = graph->name;
  gp_sample_make(&scope, graph->topology, graph->vertex_count, trial->seed, &sample);
  for (int i = 0; i < 2 && !gp_status(trial->ctx); i++) {
    begin(trial, devices[i], i == 1);
    run(trial, &sample, graph->parts[variant], variant == VARIANTS - 1);
    gp_trial_release(trial);
  }
  gp_scope_close(&scope);
}

gpart_status gp_selftest(gpart_context *ctx, gp_device *device, uint64_t *comparisons) {
  gp_trial trial = {.ctx = ctx, .name = "none", .scope = {.ctx = ctx}};
  gp_device cpu;
  gp_device_open(ctx, GP_DEVICE_CPU, &cpu);
  gp_device *const devices[] = {&cpu, device};
  const unsigned trials =
      SMALL_TRIALS + (gp_selftest_takes_large_graphs(device) ? LARGE_TRIALS : 0);
  try_copies(&trial, devices);
  for (unsigned i = 0; i < trials && !gp_progress(ctx, i, trials); i++) {
    trial.seed = i + i / VARIANTS;
    if (i < SMALL_TRIALS)
      try_graph(&trial, devices, gp_trial_run, &graphs[i / VARIANTS], i % VARIANTS);
    else
      try_graph(&trial, devices, gp_trial_run_short, &large_graphs[i - SMALL_TRIALS], 0);
  }
  gp_device_close(&cpu);
  gp_free(ctx, trial.record);
  *comparisons = trial.comparisons;
  return gp_status(ctx);
}
