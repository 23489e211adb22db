/* Work that is spread evenly over the entries of a CSR, however long its rows are. */
#ifndef GPART_KERNELS_CUDA_ARCS_CUH
#define GPART_KERNELS_CUDA_ARCS_CUH

#include "kernels/cuda/tally.cuh"

namespace gp {

constexpr unsigned tile_size = 4 * block_size;

struct Rows {
  const uint64_t *offsets;
  uint32_t row_count;
  uint64_t arc_count;

  __host__ __device__ uint64_t tiles() const {
    return divide_up(arc_count, tile_size);
  }

  /* The row that holds `arc`, which is known to lie in [low, high]. */
  __device__ uint32_t find(uint64_t arc, uint32_t low, uint32_t high) const {
    return first_not(low, high, [&](uint32_t row) { return offsets[row + 1] <= arc; });
  }
};

inline Rows rows_of(const gp_csr &graph) {
  return {graph.offsets, graph.vertex_count, graph.arc_count};
}

inline Rows rows_of(const gp_device_triples &triples) {
  return {triples.offsets, triples.term_count, triples.triple_count};
}

/* A block runs visit(row, arc) over one tile, between two barriers. Two threads find the tile's
 * first and last rows, so that the others search only a few cached offsets. */
template <class Visit> __device__ void visit_tile(const Rows &rows, uint64_t tile, Visit visit) {
  using Bounds = uint32_t[2];
  GP_SHARED(Bounds, bounds);
  const uint64_t begin = tile * tile_size;
  const uint64_t end = least(begin + tile_size, rows.arc_count);
  if (threadIdx.x < 2 && begin < end)
    bounds[threadIdx.x] = rows.find(threadIdx.x == 0 ? begin : end - 1, 0, rows.row_count - 1);
  __syncthreads();
  for (uint64_t arc = begin + threadIdx.x; arc < end; arc += block_size)
    visit(rows.find(arc, bounds[0], bounds[1]), arc);
  __syncthreads();
}

template <class Body> GP_KERNEL void arcs_kernel(Rows rows, Body body) {
  for (uint64_t tile = Block::first(); tile < rows.tiles(); tile += Block::stride())
    visit_tile(rows, tile, body);
}

/* Runs body(row, arc) for each arc. */
template <class Body> void for_each_arc(Gpu &gpu, const Rows &rows, Body body) {
  launch<Block>(gpu, rows.tiles(), arcs_kernel<Body>, rows, body);
}

template <class Body> GP_KERNEL void tally_arcs_kernel(Rows rows, uint64_t *total, Body body) {
  GP_SHARED(Tally, tally);
  tally.open();
  uint64_t share = 0;
  for (uint64_t tile = Block::first(); tile < rows.tiles(); tile += Block::stride())
    visit_tile(rows, tile, [&](uint32_t row, uint64_t arc) { share += body(row, arc, tally); });
  tally.close(total, share);
}

/* Runs body(row, arc, tally) for each arc, and adds what it returns to `total`. */
template <class Body> void tally_arcs(Gpu &gpu, const Rows &rows, uint64_t *total, Body body) {
  launch<Block>(gpu, rows.tiles(), tally_arcs_kernel<Body>, rows, total, body);
}

} // namespace gp

#endif
