/* Refinement of one level on the device; kernels/rules/refine.h describes the rounds. */
#ifndef GPART_PARTITIONERS_MULTILEVEL_REFINE_H
#define GPART_PARTITIONERS_MULTILEVEL_REFINE_H

#include "kernels/arrays.h"

enum { GP_MAX_TOLERANCES = 4 };

typedef struct {
  uint32_t k;
  uint64_t limit;
  uint32_t tolerance_count; /* 0 only restores the balance */
  uint32_t tolerances[GP_MAX_TOLERANCES];
  uint32_t patience; /* rounds without progress before the next tolerance is taken */
  double least_gain; /* the share of the cut that counts as progress */
} gp_refining;

/* Whether `a` is the better state: the less overweight, then the smaller cut. */
static inline bool gp_is_better(gp_partition_state a, gp_partition_state b) {
  return a.excess < b.excess || (a.excess == b.excess && a.cut < b.cut);
}

/* Replaces the device array `parts` by the best state that it passes through, and describes it. */
gp_partition_state gp_refine(gp_device *device, const gp_csr *graph, const gp_refining *refining,
                             uint32_t *parts);

#endif
