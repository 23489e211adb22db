/* Coarsening: pruning (section 4.3) and multilevel label propagation (Algorithm 1). */
#ifndef GPART_PARTITIONERS_MULTILEVEL_COARSEN_H
#define GPART_PARTITIONERS_MULTILEVEL_COARSEN_H

#include "partitioners/multilevel/hierarchy.h"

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

#endif
