/* The state of a clustering. The operations are specified in rules/cluster.h. */
#ifndef GPART_KERNELS_CUDA_CLUSTERING_CUH
#define GPART_KERNELS_CUDA_CLUSTERING_CUH

#include "kernels/cuda/bins.cuh"
#include "kernels/rules/cluster.h"

namespace gp {

constexpr unsigned most_steps = 32;

/* What kernels see of it. */
struct Clusters {
  gp_csr graph;
  uint64_t graph_volume;
  const uint32_t *regions;

  /* By vertex. */
  uint32_t *labels, *wishes;
  uint32_t *requests; /* the cluster that it applies for, or GP_NONE */
  uint64_t *arc_sums; /* its volume; prune, which needs none, keeps its live neighbours here */
  uint8_t *energies, *requested_energies;

  /* By label. */
  uint64_t *weights, *volumes;

  /* The vertices by step, and by id within a step. */
  uint32_t *by_step;
  uint64_t *step_starts;
  Span *step_spans;

  __device__ uint32_t region_of(uint32_t v) const {
    return regions ? regions[v] : 0;
  }
};

} // namespace gp

struct gp_clustering {
  gp::Scope scope;
  gp::Queues queues = {};
  gp::Bins bins = {};
  gp::Clusters clusters = {};
};

#endif
