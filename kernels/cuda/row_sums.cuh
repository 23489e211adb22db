/* A sum over each listed vertex's arcs: a thread for a short row, and a warp for a long one or for
 * each chunk of a hub's.
 *
 * A Summer has the type Vertex, and these functions. What the first three read must not be what
 * `finish` writes.
 *   bool wanted(v)                                  which only listed vertices are
 *   Vertex load(v)
 *   uint64_t term(vertex, target, weight, total)    it may also add to `total`; sums wrap
 *   void finish(vertex, sum, tally)                 by one thread */
#ifndef GPART_KERNELS_CUDA_ROW_SUMS_CUH
#define GPART_KERNELS_CUDA_ROW_SUMS_CUH

#include "kernels/cuda/worklist.cuh"

namespace gp {

template <class Workers, class Summer>
__device__ uint64_t sum_share(const gp_csr &graph, const Summer &summer,
                              const typename Summer::Vertex &vertex, Span arcs, uint64_t &total) {
  uint64_t sum = 0;
  GP_NO_UNROLL
  for (uint64_t arc = arcs.begin + Workers::rank(); arc < arcs.end; arc += Workers::size)
    sum += summer.term(vertex, graph.targets[arc], graph.edge_weights[arc], total);
  return sum;
}

template <class Summer>
__device__ void sum_chunk(const Bins &bins, const Summer &summer, uint64_t chunk, uint64_t &total) {
  const Hub hub = bins.hubs[bins.hub_of_chunk[chunk]];
  if (!summer.wanted(hub.vertex))
    return;
  const Span arcs = bins.arcs(hub.vertex).piece(chunk - hub.first_chunk, block_degree);
  const uint64_t sum =
      warp_sum(sum_share<Warp>(bins.graph, summer, summer.load(hub.vertex), arcs, total));
  if (Warp::rank() == 0)
    static_cast<uint64_t *>(bins.chunk_results)[chunk] = sum;
}

template <class Workers, class Summer>
__device__ void sum_row(const Bins &bins, const Summer &summer, uint32_t v, uint64_t &total,
                        Tally &tally) {
  if (!summer.wanted(v))
    return;
  const auto vertex = summer.load(v);
  uint64_t sum = sum_share<Workers>(bins.graph, summer, vertex, bins.arcs(v), total);
  if (Workers::size == warp_size)
    sum = warp_sum(sum);
  if (Workers::rank() == 0)
    summer.finish(vertex, sum, tally);
}

template <class Summer>
GP_KERNEL void row_sums_kernel(Bins bins, Worklist list, uint64_t *total, Summer summer) {
  const Worklist::Sequence all = list.sequence();
  const uint64_t rows = all.hubs - all.warps;
  const uint64_t chunks = all.size > all.hubs ? bins.chunk_count : 0;
  if (Block::first() * block_size >= all.warps && Block::first() * Warp::per_block >= rows + chunks)
    return;
  GP_SHARED(Tally, tally);
  tally.open();
  uint64_t share = 0;
  for (uint64_t i = Thread::first(); i < all.warps; i += Thread::stride())
    sum_row<Thread>(bins, summer, list.vertices[i], share, tally);
  for (uint64_t i = Warp::first(); i < rows + chunks; i += Warp::stride())
    if (i < chunks)
      sum_chunk(bins, summer, i, share);
    else
      sum_row<Warp>(bins, summer, list.at(all, all.warps + i - chunks), share, tally);
  tally.close(total, share);
}

template <class Summer> GP_KERNEL void hub_sums_kernel(Bins bins, Worklist list, Summer summer) {
  if (list.counts[hub_bin] == 0)
    return;
  GP_SHARED(Tally, tally);
  tally.open();
  for (uint64_t i = Warp::first(); i < bins.sizes[hub_bin]; i += Warp::stride()) {
    const Hub hub = bins.hubs[i];
    if (!summer.wanted(hub.vertex))
      continue;
    const uint64_t chunks = divide_up(bins.arcs(hub.vertex).size(), block_degree);
    uint64_t sum = 0;
    for (uint64_t chunk = Warp::rank(); chunk < chunks; chunk += Warp::size)
      sum += static_cast<const uint64_t *>(bins.chunk_results)[hub.first_chunk + chunk];
    sum = warp_sum(sum);
    if (Warp::rank() == 0)
      summer.finish(summer.load(hub.vertex), sum, tally);
  }
  tally.close(nullptr, 0);
}

template <class Summer>
void sum_rows(Gpu &gpu, const Bins &bins, const Worklist &list, uint64_t *total,
              const Summer &summer) {
  const uint64_t warps = bins.chunk_count + bins.sizes[warp_bin] + bins.sizes[block_bin];
  launch<Thread>(gpu, bins.sizes[thread_bin] + warps * warp_size, row_sums_kernel<Summer>, bins,
                 list, total, summer);
  launch<Warp>(gpu, bins.sizes[hub_bin], hub_sums_kernel<Summer>, bins, list, summer);
}

} // namespace gp

#endif
