/* A sum over each vertex's arcs: a thread for a short row, and a warp for each chunk of another. */
#ifndef GPART_KERNELS_CUDA_ROW_SUMS_CUH
#define GPART_KERNELS_CUDA_ROW_SUMS_CUH

#include "kernels/cuda/atomics.cuh"
#include "kernels/cuda/bins.cuh"

namespace gp {

template <class Workers, class Term>
__device__ uint64_t sum_share(const gp_csr &graph, uint32_t v, Span arcs, const Term &term) {
  uint64_t sum = 0;
  for (uint64_t arc = arcs.begin + Workers::rank(); arc < arcs.end; arc += Workers::size)
    sum += term(v, graph.targets[arc], graph.edge_weights[arc]);
  return sum;
}

/* Also zeroes the sums of the long rows. */
template <class Wanted, class Term>
GP_KERNEL void short_sums_kernel(Bins bins, uint64_t *sums, Wanted wanted, Term term) {
  for (uint64_t i = Thread::first(); i < bins.graph.vertex_count; i += Thread::stride()) {
    const auto v = static_cast<uint32_t>(i);
    if (!wanted(v))
      continue;
    const Span arcs = bins.arcs(v);
    sums[v] = arcs.size() <= thread_degree ? sum_share<Thread>(bins.graph, v, arcs, term) : 0;
  }
}

template <class Wanted, class Term>
GP_KERNEL void long_sums_kernel(Bins bins, uint64_t *sums, Wanted wanted, Term term) {
  const uint64_t whole = bins.warp_count + bins.block_count;
  for (uint64_t i = Warp::first(); i < whole + bins.chunk_count; i += Warp::stride()) {
    const Hub *hub = i < whole ? nullptr : &bins.hubs[bins.hub_of_chunk[i - whole]];
    const uint32_t v = hub ? hub->vertex : bins.listed[i];
    if (!wanted(v))
      continue;
    const Span arcs = bins.arcs(v).piece(hub ? i - whole - hub->first_chunk : 0, block_degree);
    const uint64_t sum = warp_sum(sum_share<Warp>(bins.graph, v, arcs, term));
    if (Warp::rank() == 0 && sum != 0)
      atomic_add(&sums[v], sum);
  }
}

/* For each v that is wanted(v), sums[v] = the wrapping sum of term(v, target, weight). */
template <class Wanted, class Term>
void sum_rows(Gpu &gpu, const Bins &bins, uint64_t *sums, Wanted wanted, Term term) {
  launch<Thread>(gpu, bins.graph.vertex_count, short_sums_kernel<Wanted, Term>, bins, sums, wanted,
                 term);
  launch<Warp>(gpu, bins.warp_count + bins.block_count + bins.chunk_count,
               long_sums_kernel<Wanted, Term>, bins, sums, wanted, term);
}

struct EveryVertex {
  __device__ bool operator()(uint32_t) const {
    return true;
  }
};

} // namespace gp

#endif
