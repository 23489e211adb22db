#include "kernels/cuda/bins.cuh"

#include "kernels/cuda/table.cuh"
#include "kernels/footprint.h"

namespace gp {

/* The scalars before these are the bins' sizes. */
enum { chunks_scalar = bin_count, slots_scalar, most_slots_scalar };

Arena make_arena(Scope &scope, const gp_csr &graph) {
  const uint64_t size = gp_arena_bytes(graph.vertex_count, graph.arc_count) / sizeof(uint32_t);
  return {scope.array<uint32_t>(size), size};
}

/* A few atomics for every block_degree arcs at most. No result depends on their order. */
static __device__ void place_hub(const Bins &bins, uint32_t v, uint64_t degree, uint64_t *scalars) {
  const uint64_t slots = least(least(degree * 3 / 2, 2 * uint64_t{bins.key_count}), UINT32_MAX);
  atomicMax(as_atomic(&scalars[most_slots_scalar]), static_cast<unsigned long long>(slots));
  bins.hubs[atomic_add(&scalars[hub_bin], 1)] = {
      v, static_cast<uint32_t>(slots),
      atomic_add(&scalars[chunks_scalar], divide_up(degree, block_degree)),
      atomic_add(&scalars[slots_scalar], slots)};
}

static __global__ __launch_bounds__(block_size, 2) void fill_bins_kernel(Bins bins,
                                                                         uint64_t *scalars) {
  const unsigned most_for_warp = bins.key_count <= warp_degree ? block_degree : warp_degree;
  uint32_t counts[hub_bin] = {};
  for (uint64_t i = Thread::first(); i < bins.octets(); i += Thread::stride()) {
    const Span vertices = Span{0, bins.graph.vertex_count}.piece(i, octet);
    uint32_t members = 0;
    GP_NO_UNROLL
    for (auto v = static_cast<uint32_t>(vertices.begin); v < vertices.end; v++) {
      const uint64_t degree = bins.arcs(v).size();
      const unsigned bin =
          0U + (degree > thread_degree) + (degree > most_for_warp) + (degree > block_degree);
      members |= 1U << (bin * octet + v % octet);
      if (bin == hub_bin)
        place_hub(bins, v, degree, scalars);
    }
    bins.members[i] = members;
    GP_UNROLL
    for (unsigned bin = 0; bin < hub_bin; bin++)
      counts[bin] += __popc(members >> bin * octet & 0xFF);
  }
  GP_UNROLL
  for (unsigned bin = 0; bin < hub_bin; bin++)
    if (const uint64_t count = warp_sum(counts[bin]); Warp::rank() == 0 && count != 0)
      atomic_add(&scalars[bin], count);
}

static GP_KERNEL void name_chunks_kernel(Bins bins) {
  for (uint64_t i = Block::first(); i < bins.sizes[hub_bin]; i += Block::stride()) {
    const Hub hub = bins.hubs[i];
    const uint64_t chunks = divide_up(bins.arcs(hub.vertex).size(), block_degree);
    for (uint64_t chunk = Block::rank(); chunk < chunks; chunk += Block::size)
      bins.hub_of_chunk[hub.first_chunk + chunk] = static_cast<uint32_t>(i);
  }
}

Bins make_bins(Gpu &gpu, Scope &scope, const Arena &arena, const gp_csr &graph,
               uint32_t key_count) {
  Bins bins = {};
  bins.graph = graph;
  bins.key_count = key_count;
  bins.members = scope.array<uint32_t>(bins.octets());
  bins.hubs = scope.array<Hub>(graph.arc_count / block_degree);
  launch<Thread>(gpu, bins.octets(), fill_bins_kernel, bins, zeroed_scalars(gpu));
  const Scalars totals = read_scalars(gpu);
  for (unsigned bin = 0; bin < bin_count; bin++)
    bins.sizes[bin] = static_cast<uint32_t>(totals.at[bin]);
  bins.chunk_count = totals.at[chunks_scalar];
  bins.hub_of_chunk = scope.array<uint32_t>(bins.chunk_count);
  bins.chunk_results = scope.array<char>(bins.chunk_count * most_choice_bytes);
  bins.hub_tables = arena.words;
  bins.slot_count = totals.at[slots_scalar];
  bins.held_slots = least(bins.slot_count, arena.size / Table::columns);
  bins.batch_slots = bins.held_slots == bins.slot_count
                         ? bins.slot_count
                         : bins.held_slots - totals.at[most_slots_scalar];
  launch<Block>(gpu, bins.sizes[hub_bin], name_chunks_kernel, bins);
  return bins;
}

} // namespace gp
