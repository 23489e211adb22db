/* Making a CSR from a stream of arcs: collect, sort, and merge the parallel ones. */
#ifndef GPART_KERNELS_CUDA_EDGES_CUH
#define GPART_KERNELS_CUDA_EDGES_CUH

#include "kernels/cuda/arcs.cuh"

namespace gp {

/* One with equal ends is dropped. */
struct Edge {
  uint32_t from, to, weight;
};

/* A key is the source above `bits` of target. */
struct ArcList {
  uint64_t *keys;
  uint32_t *weights;
  uint64_t *count;
  int bits;
};

/* A block packs a tile's edges in shared memory, and appends them with one atomic. */
template <class Make>
GP_KERNEL void collect_kernel(Rows rows, ArcList list, bool mirrored, Make make) {
  struct Packed {
    Edge edges[tile_size];
    uint64_t start;
    uint32_t count;
  };
  GP_SHARED(Packed, packed);
  for (uint64_t tile = Block::first(); tile < rows.tiles(); tile += Block::stride()) {
    if (threadIdx.x == 0)
      packed.count = 0;
    visit_tile(rows, tile, [&](uint32_t row, uint64_t arc) {
      const Edge edge = make(row, arc);
      if (edge.from != edge.to)
        packed.edges[atomicAdd(&packed.count, 1U)] = edge;
    });
    const uint32_t count = packed.count;
    if (threadIdx.x == 0)
      packed.start = atomic_add(list.count, mirrored ? 2 * count : count);
    __syncthreads();
    for (uint32_t i = threadIdx.x; i < count; i += block_size) {
      const Edge edge = packed.edges[i];
      const uint64_t at = packed.start + i;
      list.keys[at] = uint64_t{edge.from} << list.bits | edge.to;
      list.weights[at] = edge.weight;
      if (mirrored) {
        list.keys[at + count] = uint64_t{edge.to} << list.bits | edge.from;
        list.weights[at + count] = edge.weight;
      }
    }
  }
}

/* Fills in the arcs of a graph whose vertex_count is set. */
void finish_graph(Gpu &gpu, const ArcList &list, gp_csr &graph);

/* The same from the edges make(row, arc), which give at most `most_arcs`. If `mirrored`, each gives
 * an arc either way. */
template <class Make>
void make_graph(Gpu &gpu, const Rows &rows, uint64_t most_arcs, bool mirrored, gp_csr &graph,
                Make make) {
  Scope scope(gpu);
  const ArcList list = {scope.array<uint64_t>(most_arcs), scope.array<uint32_t>(most_arcs),
                        zeroed_scalars(gpu), bits_for(graph.vertex_count)};
  launch<Block>(gpu, rows.tiles(), collect_kernel<Make>, rows, list, mirrored, make);
  finish_graph(gpu, list, graph);
}

/* After a failure, releases what there is of the graph and leaves it empty. */
void drop_if_failed(Gpu &gpu, gp_csr &graph);

} // namespace gp

#endif
