#include "kernels/cuda/clustering.cuh"
#include "kernels/cuda/ops.cuh"
#include "kernels/cuda/row_sums.cuh"

namespace gp {

/* A sum counts the live neighbours in its low half, and adds their ids in its high half. */
struct LiveNeighbours {
  Clusters c;
  using Vertex = uint32_t;

  __device__ bool wanted(uint32_t v) const {
    return c.labels[v] == v;
  }
  __device__ Vertex load(uint32_t v) const {
    return v;
  }
  __device__ uint64_t term(Vertex v, uint32_t u, uint32_t, uint64_t &) const {
    return c.labels[u] == u && c.region_of(u) == c.region_of(v) ? join_halves(1, u) : 0;
  }
  __device__ void finish(Vertex v, uint64_t sum, Tally &) const {
    c.arc_sums[v] = sum;
  }
};

/* While every neighbour is live, the degrees tell the leaves, and no sums are needed. */
struct Leaves {
  Clusters c;
  bool all_live;

  /* Whether v may be one. */
  __device__ bool operator()(uint32_t v) const {
    return all_live ? c.graph.offsets[v + 1] - c.graph.offsets[v] == 1 : c.labels[v] == v;
  }

  __device__ uint32_t only_live_neighbour(uint32_t v) const {
    if (!(*this)(v))
      return GP_NONE;
    if (all_live)
      return c.graph.targets[c.graph.offsets[v]];
    const uint64_t sum = c.arc_sums[v];
    return static_cast<uint32_t>(sum) == 1 ? static_cast<uint32_t>(sum >> 32) : GP_NONE;
  }
};

static void request_parents(Gpu &gpu, const Worklist &list, const Leaves &leaves) {
  tally_listed(gpu, list, nullptr, [=] __device__(uint32_t v, Tally &) {
    const uint32_t parent = leaves.only_live_neighbour(v);
    const bool waits = parent != GP_NONE && v < parent && leaves.only_live_neighbour(parent) == v;
    leaves.c.requests[v] = waits ? GP_NONE : parent;
    return 0;
  });
}

/* No applicant has one of its own, so the weights that are read here are not written. */
static void join_parents(Gpu &gpu, const Worklist &list, const Clusters &c, uint64_t *moved) {
  tally_listed(gpu, list, moved, [=] __device__(uint32_t v, Tally & tally) {
    const uint32_t parent = c.requests[v];
    if (parent == GP_NONE)
      return 0;
    c.labels[v] = parent;
    tally.add(&c.by_label[parent].weight, c.by_label[v].weight);
    return 1;
  });
}

/* A vertex that is relabelled here is nobody's label. */
static void take_clusters_along(Gpu &gpu, const Clusters &c) {
  for_each(gpu, c.graph.vertex_count, [=] __device__(uint64_t v) {
    const uint32_t label = c.labels[v];
    if (c.labels[label] != label)
      c.labels[v] = c.labels[label];
  });
}

uint32_t ops::prune(gp_device *device, gp_clustering *state, uint64_t cap) {
  Gpu &gpu = enter(device);
  if (gpu.failed)
    return 0;
  const Clusters &c = state->clusters;
  const Leaves leaves = {c, state->fresh && !c.regions};
  const Admission admission = {c, cap, true};
  uint64_t *moved = zeroed_scalars(gpu);
  select(gpu, state->bins, state->list, leaves);
  if (!leaves.all_live)
    sum_rows(gpu, state->bins, state->list, nullptr, LiveNeighbours{c});
  request_parents(gpu, state->list, leaves);
  judge_requests(gpu, *state, admission, 0);
  join_parents(gpu, state->list, c, moved);
  Scalars result = read_scalars(gpu);
  if (result.at[halt_scalar] != 0) {
    moved = judge_crowd(gpu, *state, admission, result.at[halt_scalar]);
    select(gpu, state->bins, state->list, leaves);
    join_parents(gpu, state->list, c, moved);
    result = read_scalars(gpu);
  }
  if (!state->fresh && result.at[0] > 0)
    take_clusters_along(gpu, c);
  state->fresh = false;
  return static_cast<uint32_t>(result.at[0]);
}

} // namespace gp
