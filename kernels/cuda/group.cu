#include "kernels/cuda/clustering.cuh"
#include "kernels/cuda/ops.cuh"

namespace gp {

/* The vertices without arcs have the last queue. */
static void queue_singletons(Gpu &gpu, const Queues &queues, const Clusters &c, uint64_t share) {
  enqueue(gpu, queues, c.graph.vertex_count, [=] __device__(uint32_t v) {
    const uint64_t weight = c.graph.vertex_weights[v];
    if (c.labels[v] != v || c.weights[v] != weight || weight > share)
      return Entry{GP_NONE, v};
    const bool alone = c.graph.offsets[v] == c.graph.offsets[v + 1];
    return Entry{alone && !c.regions ? c.graph.vertex_count : c.wishes[v], v};
  });
}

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
  queue_singletons(gpu, state->queues, c, share);
  follow_leaders(gpu, line_up(gpu, state->queues, n, {n + 1, 0, c.graph.vertex_weights, nullptr}),
                 c, share);
}

} // namespace gp
