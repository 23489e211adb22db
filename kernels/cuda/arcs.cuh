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

/* The rows of one tile's arcs, in shared memory. Each row marks its first arc, and an arc takes the
 * last mark up to it. Where a long run of empty rows would make that slow, arcs search instead. */
struct Tile {
  uint32_t bounds[2];              /* the first and the last row */
  uint32_t marked[tile_size / 32]; /* a bit for each arc */
  uint32_t marks[tile_size];

  __device__ bool searches() const {
    return bounds[1] - bounds[0] > 4 * tile_size;
  }

  /* The whole block calls it. It ends with a barrier, and one must precede the next call. */
  __device__ void open(const Rows &rows, uint64_t tile) {
    const uint64_t begin = tile * tile_size;
    const uint64_t end = least(begin + tile_size, rows.arc_count);
    if (threadIdx.x < 2)
      bounds[threadIdx.x] =
          begin < end ? rows.find(threadIdx.x == 0 ? begin : end - 1, 0, rows.row_count - 1) : 0;
    if (threadIdx.x < tile_size / 32)
      marked[threadIdx.x] = threadIdx.x == 0;
    __syncthreads();
    if (threadIdx.x == 0)
      marks[0] = bounds[0];
    const uint32_t later_rows = searches() ? 0 : bounds[1] - bounds[0];
    for (uint32_t i = threadIdx.x; i < later_rows; i += block_size) {
      const uint32_t row = bounds[0] + 1 + i;
      const uint64_t first = rows.offsets[row];
      if (first == rows.offsets[row + 1])
        continue;
      const auto index = static_cast<unsigned>(first - begin);
      marks[index] = row;
      atomicOr(&marked[index / 32], 1U << index % 32);
    }
    __syncthreads();
  }

  __device__ uint32_t row_at(const Rows &rows, uint64_t tile, unsigned index) const {
    if (searches())
      return rows.find(tile * tile_size + index, bounds[0], bounds[1]);
    unsigned word = index / 32;
    uint32_t bits = marked[word] & all_lanes >> (31 - index % 32);
    while (bits == 0)
      bits = marked[--word];
    return marks[word * 32 + 31 - __clz(static_cast<int>(bits))];
  }
};

/* A block runs visit(row, arc) over one tile, between two barriers. */
template <class Visit> __device__ void visit_tile(const Rows &rows, uint64_t tile, Visit visit) {
  GP_SHARED(Tile, arcs);
  arcs.open(rows, tile);
  const uint64_t begin = tile * tile_size;
  const auto count = static_cast<unsigned>(least(tile_size, rows.arc_count - begin));
  for (unsigned index = threadIdx.x; index < count; index += block_size)
    visit(arcs.row_at(rows, tile, index), begin + index);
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
