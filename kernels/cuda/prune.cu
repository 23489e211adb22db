#include "kernels/cuda/clustering.cuh"
#include "kernels/cuda/ops.cuh"
#include "kernels/cuda/row_sums.cuh"
#include "kernels/cuda/tally.cuh"

namespace gp {

/* A sum counts the live neighbours in its low half, and adds their ids in its high half. */
static void sum_live_neighbours(Gpu &gpu, const Bins &bins, const Clusters &c) {
  sum_rows(
      gpu, bins, c.arc_sums, [=] __device__(uint32_t v) { return c.labels[v] == v; },
      [=] __device__(uint32_t v, uint32_t u, uint32_t) {
        return c.labels[u] == u && c.region_of(u) == c.region_of(v) ? join_halves(1, u) : 0;
      });
}

static __device__ uint32_t only_live_neighbour(const Clusters &c, uint32_t v) {
  if (c.labels[v] != v || static_cast<uint32_t>(c.arc_sums[v]) != 1)
    return GP_NONE;
  return static_cast<uint32_t>(c.arc_sums[v] >> 32);
}

static void queue_leaves(Gpu &gpu, const Queues &queues, const Clusters &c) {
  enqueue(gpu, queues, c.graph.vertex_count, [=] __device__(uint32_t v) {
    const uint32_t parent = only_live_neighbour(c, v);
    const bool waits = parent != GP_NONE && v < parent && only_live_neighbour(c, parent) == v;
    return Entry{waits ? GP_NONE : parent, v};
  });
}

/* No applicant has one of its own, so the weights that are read here are not written. */
static void admit_leaves(Gpu &gpu, const Line &line, const Clusters &c, uint64_t cap) {
  tally_each(gpu, c.graph.vertex_count, zeroed_scalars(gpu),
             [=] __device__(uint64_t i, Tally & tally) {
               const uint32_t parent = line.queues[i];
               if (parent == GP_NONE)
                 return 0;
               const uint32_t v = line.vertices[i];
               if (line.loads[i] > cap) {
                 c.wishes[v] = parent;
                 return 0;
               }
               c.labels[v] = parent;
               tally.add(&c.weights[parent], c.weights[v]);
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
  const uint32_t n = c.graph.vertex_count;
  sum_live_neighbours(gpu, state->bins, c);
  queue_leaves(gpu, state->queues, c);
  admit_leaves(gpu, line_up(gpu, state->queues, n, {n, 0, c.weights, c.weights}), c, cap);
  take_clusters_along(gpu, c);
  return static_cast<uint32_t>(read_scalars(gpu).at[0]);
}

} // namespace gp
