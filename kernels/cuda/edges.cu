#include "kernels/cuda/edges.cuh"

#include "kernels/cuda/primitives.cuh"
#include "kernels/footprint.h"

namespace gp {

EdgeTable make_edge_table(Scope &scope, const Rows &rows, uint64_t most_edges,
                          uint32_t vertex_count) {
  const uint64_t slots = gp_edge_slots(vertex_count, most_edges);
  return {slots, scope.filled<uint64_t>(slots, 0xFF), scope.filled<uint32_t>(slots, 0),
          scope.filled<uint8_t>(vertex_count, 0),
          scope.array<uint32_t>(rows.tiles() * (tile_size / 32))};
}

void allocate_rows(Gpu &gpu, gp_csr &graph) {
  sum_before(gpu, graph.offsets, uint64_t{graph.vertex_count} + 1);
  graph.arc_count = read_scalars(gpu).at[0];
  graph.targets = allocate<uint32_t>(gpu, graph.arc_count);
  graph.edge_weights = allocate<uint32_t>(gpu, graph.arc_count);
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
