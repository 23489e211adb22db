/* Refinement of one level; kernels/rules/refine.h describes the rounds. */
#ifndef GPART_PARTITIONERS_MULTILEVEL_REFINE_H
#define GPART_PARTITIONERS_MULTILEVEL_REFINE_H

#include "partitioners/multilevel/hierarchy.h"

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

/* Replaces the top level's parts by the best state that it passes through, and describes it. */
gp_partition_state gp_refine(gp_hierarchy *hierarchy, const gp_refining *refining);
/* Likewise for parts of the top level that are on the host. The level is left without any. */
gp_partition_state gp_refine_host_parts(gp_hierarchy *hierarchy, const gp_refining *refining,
                                        uint32_t *parts);

#endif
