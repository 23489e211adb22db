#include "kernels/cuda/clustering.cuh"
#include "kernels/cuda/ops.cuh"

namespace gp {

/* The Rule of the singletons' queues. The vertices without arcs have the last. */
struct Singletons {
  static constexpr int rank_bits = 0;
  Clusters c;
  uint64_t share;

  uint32_t queue_count() const {
    return c.graph.vertex_count + 1;
  }
  __device__ uint32_t key(uint32_t v) const {
    if (c.labels[v] != v || c.by_label[v].weight != weight(v) || weight(v) > share)
      return GP_NONE;
    const bool alone = c.graph.offsets[v] == c.graph.offsets[v + 1];
    return alone && !c.regions ? c.graph.vertex_count : c.wishes[v];
  }
  __device__ uint64_t weight(uint32_t v) const {
    return c.graph.vertex_weights[v];
  }
  __device__ uint64_t initial_load(uint32_t) const {
    return 0;
  }
};

/* The line is sorted by queue and then by load, so a search finds the first of a group. */
static void follow_leaders(Gpu &gpu, const Line &line, const Clusters &c, uint64_t share) {
  for_each(gpu, c.graph.vertex_count, [=] __device__(uint64_t i) {
    const uint32_t queue = line.queues[i];
    if (queue == GP_NONE)
      return;
    const auto ahead = [&](uint64_t at) {
      return line.loads[at] - c.graph.vertex_weights[line.vertices[at]];
    };
    const uint64_t start = ahead(i) / share * share;
    const uint64_t leader = first_not(
        uint64_t{0}, i, [&](uint64_t at) { return line.queues[at] < queue || ahead(at) < start; });
    c.labels[line.vertices[i]] = line.vertices[leader];
  });
}

void ops::group(gp_device *device, gp_clustering *state, uint64_t cap) {
  Gpu &gpu = enter(device);
  const uint64_t share = cap / 2;
  if (gpu.failed || share == 0)
    return;
  const Clusters &c = state->clusters;
  const uint32_t n = c.graph.vertex_count;
  uint32_t *vertices = state->queues.pairs.values;
  for_each(gpu, n, [=] __device__(uint64_t v) { vertices[v] = static_cast<uint32_t>(v); });
  follow_leaders(gpu, line_up(gpu, state->queues, n, Singletons{c, share}), c, share);
}

} // namespace gp
