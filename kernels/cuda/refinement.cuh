/* The state of a refinement. The operations are specified in rules/refine.h. */
#ifndef GPART_KERNELS_CUDA_REFINEMENT_CUH
#define GPART_KERNELS_CUDA_REFINEMENT_CUH

#include "kernels/cuda/choose.cuh"
#include "kernels/cuda/queues.cuh"
#include "kernels/rules/refine.h"

namespace gp {

struct Roomiest {
  uint64_t room;
  uint32_t part;
};

/* What kernels see of it. */
struct Partition {
  gp_csr graph;
  uint32_t k;
  uint64_t limit, mean_weight;

  /* By vertex. */
  uint32_t *parts;
  uint32_t *moves; /* where it is about to go; GP_NONE between rounds */

  /* By vertex: its best other part or GP_NONE, the gain of going there, and whether that makes it a
   * candidate. These stay true until it or a neighbour moves, which makes it stale. A locked vertex
   * is stale, and not hopeful. The flags are 0 or 1, and fill whole octets. */
  uint32_t *targets;
  int64_t *gains;
  uint8_t *hopeful, *stale, *locked;

  /* By part, and kept current. */
  uint64_t *part_weights, *room_before;
  Roomiest *roomiest;

  /* For rebalancing. A bucket holds the ranks that share their first bucket_bits. */
  uint32_t *ranks;
  int bucket_bits;
  uint64_t *histogram; /* by part and bucket: the weight that could leave */
  uint32_t *last_buckets;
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
  gp::Worklist list = {};
  gp::Partition partition = {};
  uint64_t cut_arcs = 0; /* twice the cut */
  bool refined = false;
  uint32_t tolerance = 0; /* of the last round, if refined */
};

namespace gp {

template <class Chooser>
void choose_parts(Gpu &gpu, const gp_refinement &state, const Chooser &chooser) {
  constexpr unsigned few_parts = 32;
  if (state.partition.k <= few_parts)
    choose<few_parts>(gpu, state.bins, state.list, chooser);
  else
    choose<block_degree>(gpu, state.bins, state.list, chooser);
}

/* Makes the listed vertices' moves, and reads back the scalars, which the round has zeroed. */
Scalars apply_moves(Gpu &gpu, const gp_refinement &state, bool locking);
gp_partition_state report(const Gpu &gpu, gp_refinement &state, const Scalars &scalars);

} // namespace gp

#endif
