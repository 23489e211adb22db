#include "kernels/cuda/edges.cuh"

#include "kernels/cuda/primitives.cuh"

namespace gp {

static void fill_rows(Gpu &gpu, const uint64_t *keys, int bits, const gp_csr &graph) {
  for_each(gpu, uint64_t{graph.vertex_count} + 1, [=] __device__(uint64_t v) {
    graph.offsets[v] =
        first_not(uint64_t{0}, graph.arc_count, [&](uint64_t i) { return keys[i] >> bits < v; });
  });
  for_each(gpu, graph.arc_count, [=] __device__(uint64_t arc) {
    graph.targets[arc] = static_cast<uint32_t>(keys[arc] & ((uint64_t{1} << bits) - 1));
  });
}

void finish_graph(Gpu &gpu, const ArcList &list, gp_csr &graph) {
  const uint64_t count = read_scalars(gpu).at[0];
  Scope scope(gpu);
  Pairs<uint64_t> pairs = {list.keys, scope.array<uint64_t>(count), list.weights,
                           scope.array<uint32_t>(count)};
  graph.arc_count = merge_pairs(gpu, pairs, count, 2 * list.bits);
  graph.offsets = allocate<uint64_t>(gpu, uint64_t{graph.vertex_count} + 1);
  graph.targets = allocate<uint32_t>(gpu, graph.arc_count);
  graph.edge_weights = allocate<uint32_t>(gpu, graph.arc_count);
  copy_bytes(gpu, graph.edge_weights, pairs.values, graph.arc_count * sizeof(uint32_t));
  fill_rows(gpu, pairs.keys, list.bits, graph);
}

void drop_if_failed(Gpu &gpu, gp_csr &graph) {
  if (!gpu.failed)
    return;
  release(gpu, graph.offsets);
  release(gpu, graph.targets);
  release(gpu, graph.edge_weights);
  release(gpu, graph.vertex_weights);
  graph = {};
}

} // namespace gp
