#include "partitioners/multilevel/presets.h"

#include "kernels/rules/hash.h"

#include <math.h>

enum { PUBLISHED = GP_EFFORT_STRONG + 1, STEPS = 4, GRADUAL_GROWTH = 16 };

/* Here `cap` divides a part's limit, and `few_enough` is for each part. Pruning makes a level of
 * its own only if enough goes; otherwise the first round of propagation takes the leaves just as
 * well. */
static const gp_preset presets[] = {
    [GP_EFFORT_FAST] =
        {.starts = 1,
         .least_pruned_share = 0.25,
         .coarsening = {.propagation.cap = 32, .few_enough = 40, .rounds = 1},
         .bisecting.attempts = 1,
         .refining = {.tolerance_count = 1, .tolerances = {16}, .patience = 2, .least_gain = 0.01}},
    [GP_EFFORT_DEFAULT] = {.starts = 1,
                           .least_pruned_share = 0.25,
                           .coarsening = {.propagation.cap = 32, .few_enough = 50, .rounds = 2},
                           .bisecting.attempts = 2,
                           .refining = {.tolerance_count = 1,
                                        .tolerances = {32},
                                        .patience = 4,
                                        .least_gain = 0.002}},
    [GP_EFFORT_STRONG] = {.starts = 2,
                          .cycles = 1,
                          .least_pruned_share = 0.1,
                          .coarsening = {.propagation.cap = 32, .few_enough = 80, .rounds = 3},
                          .bisecting.attempts = 3,
                          .refining = {.tolerance_count = 2,
                                       .tolerances = {64, 16},
                                       .patience = 5,
                                       .least_gain = 0.001}},
    [PUBLISHED] = {.starts = 1, .coarsening = {.propagation.cap = 4, .few_enough = 1, .rounds = 8}},
};

gp_preset gp_preset_for(const gp_partition_options *options, const gp_packing *packing,
                        uint32_t run) {
  const gp_brgp_options *brgp = &options->brgp;
  gp_preset preset = presets[brgp->no_refine ? PUBLISHED : brgp->effort];
  preset.coarsening.propagation =
      (gp_propagation){.seed = gp_derive_seed(options->seed, 2ULL * run),
                       .cap = packing->limit / preset.coarsening.propagation.cap + 1,
                       .steps = STEPS,
                       .score = GP_SCORE_MODULARITY,
                       .decay = (uint8_t)ceil(brgp->decay * 100 - 1e-9),
                       .least_energy = (uint8_t)lround(brgp->least_energy * 100)};
  preset.coarsening.total_weight = packing->total_weight;
  preset.coarsening.few_enough *= packing->k;
  preset.coarsening.growth = run > 0 ? GRADUAL_GROWTH : 0; /* later runs see other levels */
  preset.bisecting.seed = gp_derive_seed(options->seed, 2ULL * run + 1);
  preset.bisecting.k = preset.refining.k = packing->k;
  preset.bisecting.limit = preset.refining.limit = packing->limit;
  return preset;
}
