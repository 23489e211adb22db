/* The state of a refinement. The operations are specified in rules/refine.h. */
#ifndef GPART_KERNELS_CUDA_REFINEMENT_CUH
#define GPART_KERNELS_CUDA_REFINEMENT_CUH

#include "kernels/cuda/bins.cuh"
#include "kernels/cuda/table.cuh"
#include "kernels/rules/refine.h"

namespace gp {

/* What kernels see of it. */
struct Partition {
  gp_csr graph;
  uint32_t k;
  uint64_t limit, mean_weight;

  /* By vertex. */
  uint32_t *parts;
  uint32_t *moves; /* where it is about to go, or GP_NONE */
  uint64_t *arc_sums;
  uint8_t *locked;

  /* By vertex: its best other part, the gain of going there, and its own connection. These stay
   * true until it or a neighbour moves, which makes it stale. */
  uint32_t *targets;
  int64_t *gains;
  uint64_t *own_connections;
  uint8_t *stale;

  /* For rebalancing. */
  uint32_t *ranks;
  uint64_t *room_before;
  uint32_t *roomiest;

  uint64_t *part_weights;
};

/* What the choosers of refine and of rebalance share. */
struct PartChooser {
  Partition p;

  struct Vertex {
    uint32_t id, part;
  };

  struct Choice {
    gp_ranked_part best;
    uint64_t own_connection;

    __device__ int64_t gain() const {
      return static_cast<int64_t>(best.connection - own_connection);
    }
  };

  static __device__ Choice none() {
    return {{0, GP_NONE}, 0};
  }

  __device__ Vertex load(uint32_t v) const {
    return {v, p.parts[v]};
  }

  __device__ Bundle classify(const Vertex &, uint32_t u, uint32_t weight) const {
    return {p.parts[u], 0, weight};
  }

  __device__ void offer(const Vertex &vertex, Choice &choice, const Bundle &arcs) const {
    if (arcs.key == vertex.part)
      choice.own_connection = arcs.weight;
    else
      gp_keep_better_part(vertex.id, &choice.best, arcs.key, arcs.weight);
  }

  __device__ void merge(const Vertex &vertex, Choice &choice, const Choice &other) const {
    if (other.best.part != GP_NONE)
      gp_keep_better_part(vertex.id, &choice.best, other.best.part, other.best.connection);
    choice.own_connection += other.own_connection;
  }
};

} // namespace gp

struct gp_refinement {
  gp::Scope scope;
  gp::Queues queues = {};
  gp::Bins bins = {};
  gp::Partition partition = {};
  uint64_t cut_arcs = 0; /* twice the cut */
};

namespace gp {

/* Makes the moves, and ends the round with its one read-back. */
gp_partition_state apply_moves(Gpu &gpu, gp_refinement &state);

} // namespace gp

#endif
