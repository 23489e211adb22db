/* The state of a clustering. The operations are specified in rules/cluster.h. */
#ifndef GPART_KERNELS_CUDA_CLUSTERING_CUH
#define GPART_KERNELS_CUDA_CLUSTERING_CUH

#include "kernels/cuda/queues.cuh"
#include "kernels/rules/cluster.h"

namespace gp {

/* These two are aligned so that each takes one load. */
struct alignas(8) Holder {
  uint32_t label, energy;
};

struct alignas(16) Cluster {
  uint64_t weight, volume;
};

/* What kernels see of it. Only propagation sets the volumes and the holders. */
struct Clusters {
  gp_csr graph;
  uint64_t *graph_volume;
  const uint32_t *regions;

  /* By vertex. */
  uint32_t *labels, *wishes;
  uint32_t *requests; /* the cluster that it applies for, or GP_NONE */
  uint64_t *arc_sums; /* its volume; prune, which needs none, keeps its live neighbours here */
  Holder *holders;
  uint8_t *requested_energies;

  Cluster *by_label;

  __device__ uint32_t region_of(uint32_t v) const {
    return regions ? regions[v] : 0;
  }
};

/* The Rule of admission to clusters. It withdraws the requests that it refuses. */
struct Admission {
  static constexpr int rank_bits = 0;
  Clusters c;
  uint64_t cap;
  bool pruning;

  uint32_t queue_count() const {
    return c.graph.vertex_count;
  }
  __device__ uint32_t key(uint32_t v) const {
    return c.requests[v];
  }
  __device__ uint64_t weight(uint32_t v) const {
    return pruning ? c.by_label[v].weight : c.graph.vertex_weights[v];
  }
  __device__ uint64_t initial_load(uint32_t label) const {
    return c.by_label[label].weight;
  }
  __device__ void judge(uint32_t v, uint32_t label, uint64_t load) const {
    if (load <= cap)
      return;
    c.requests[v] = GP_NONE;
    if (pruning)
      c.wishes[v] = label;
  }
};

} // namespace gp

struct gp_clustering {
  gp::Scope scope;
  gp::Queues queues = {};
  gp::Bins bins = {};
  gp::Worklist list = {};
  gp::Clusters clusters = {};
  bool fresh = true;    /* it has seen no round */
  bool crowded = false; /* the last step halted its round */
};

namespace gp {

/* Judges the requests of the listed vertices, or halts the round at `step`. */
void judge_requests(Gpu &gpu, const gp_clustering &state, const Admission &admission,
                    uint32_t step);
/* Judges those that halted it, and returns the scalars, zeroed. */
uint64_t *judge_crowd(Gpu &gpu, gp_clustering &state, const Admission &admission, uint64_t length);

} // namespace gp

#endif
