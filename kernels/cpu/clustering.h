/* The state that pruning, label propagation and grouping share. */
#ifndef GPART_KERNELS_CPU_CLUSTERING_H
#define GPART_KERNELS_CPU_CLUSTERING_H

#include "kernels/cpu/operations.h"
#include "kernels/rules/cluster.h"

typedef struct {
  uint64_t weight, volume;
} gp_cluster;

struct gp_clustering {
  gp_scope scope;
  gp_csr graph;
  uint64_t graph_volume;
  const uint32_t *regions;
  uint32_t *labels;
  gp_cluster *clusters; /* by label */
  uint32_t *wishes;
  uint64_t *queued; /* by label: the weight of the applicants so far; zero between steps */

  /* Made by the first round that needs them. */
  uint8_t *energies;
  struct gp_application *applications;
  uint32_t *range_counts;
  uint32_t *parents;
};

/* Whether the vertex is admitted, when applicants come in their order. */
static inline bool gp_queue_for(gp_clustering *c, uint32_t label, uint64_t weight, uint64_t cap) {
  c->queued[label] += weight;
  return c->clusters[label].weight + c->queued[label] <= cap;
}

#endif
