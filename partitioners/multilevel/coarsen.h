/* Coarsening: pruning (section 4.3) and multilevel label propagation (Algorithm 1). */
#ifndef GPART_PARTITIONERS_MULTILEVEL_COARSEN_H
#define GPART_PARTITIONERS_MULTILEVEL_COARSEN_H

#include "kernels/arrays.h"

enum { GP_MAX_LEVELS = 64 };

/* Start one with `{.device = device, .graphs = {*graph}}`; the first graph is only borrowed. */
typedef struct {
  gp_device *device;
  uint32_t top; /* the coarsest level */
  gp_csr graphs[GP_MAX_LEVELS];
  uint32_t *coarse_of[GP_MAX_LEVELS]; /* for each vertex of a level, its vertex on the next */
  uint32_t *parts; /* of the top level, on the device, or NULL. No cluster spans two of them */
} gp_hierarchy;

typedef struct {
  gp_propagation propagation; /* its cap holds on every level */
  uint64_t total_weight;
  uint32_t few_enough; /* vertices */
  uint32_t rounds;     /* at most, on each level */
  uint32_t growth;     /* a level's cap, in mean vertex weights; 0 for no more than the cap */
} gp_coarsening;

/* Adds a level without the vertices of degree 1, unless under `least_share` of all would go. */
gpart_status gp_prune(gp_hierarchy *hierarchy, uint64_t cap, double least_share);
/* Adds levels until the vertices are few enough, or will merge no further. */
gpart_status gp_coarsen(gp_hierarchy *hierarchy, const gp_coarsening *coarsening);

/* Drops the top level, and passes its parts down to the level below. */
void gp_uncoarsen(gp_hierarchy *hierarchy);
void gp_hierarchy_free(gp_hierarchy *hierarchy);

#endif
