#include "kernels/cuda/bins.cuh"

#include "kernels/cuda/table.cuh"

namespace gp {

static void list_by_degree(Gpu &gpu, Scope &scope, Queues &queues, Bins &bins) {
  const uint64_t *offsets = bins.graph.offsets;
  enqueue(gpu, queues, bins.graph.vertex_count, [=] __device__(uint32_t v) {
    const uint64_t degree = offsets[v + 1] - offsets[v];
    return Entry{0U + (degree > thread_degree) + (degree > warp_degree) + (degree > block_degree),
                 v};
  });
  const uint32_t *sorted = split(gpu, queues, bins.graph.vertex_count, 4, zeroed_scalars(gpu));
  const Scalars starts = read_scalars(gpu);
  bins.warp_count = static_cast<uint32_t>(starts.at[2] - starts.at[1]);
  bins.block_count = static_cast<uint32_t>(starts.at[3] - starts.at[2]);
  bins.hub_count = static_cast<uint32_t>(starts.at[4] - starts.at[3]);
  const uint64_t count = starts.at[4] - starts.at[1];
  uint32_t *listed = scope.array<uint32_t>(count);
  copy_bytes(gpu, listed, sorted + starts.at[1], count * sizeof *listed);
  bins.listed = listed;
}

/* Two atomics for every block_degree arcs at most. No result depends on their order. */
static void place_hubs(Gpu &gpu, const Bins &bins, Hub *hubs, uint64_t *totals) {
  for_each(gpu, bins.hub_count, [=] __device__(uint64_t i) {
    const uint32_t v = bins.listed[bins.warp_count + bins.block_count + i];
    const uint64_t degree = bins.arcs(v).size();
    const uint64_t slots = least(least(degree * 3 / 2, 2 * uint64_t{bins.key_count}), UINT32_MAX);
    hubs[i] = {v, static_cast<uint32_t>(slots),
               atomic_add(&totals[0], divide_up(degree, block_degree)),
               atomic_add(&totals[1], slots)};
  });
}

static GP_KERNEL void name_chunks_kernel(Bins bins, uint32_t *hub_of_chunk) {
  for (uint64_t i = Block::first(); i < bins.hub_count; i += Block::stride()) {
    const Hub hub = bins.hubs[i];
    const uint64_t chunks = divide_up(bins.arcs(hub.vertex).size(), block_degree);
    for (uint64_t chunk = Block::rank(); chunk < chunks; chunk += Block::size)
      hub_of_chunk[hub.first_chunk + chunk] = static_cast<uint32_t>(i);
  }
}

static void cut_hubs(Gpu &gpu, Scope &scope, Bins &bins) {
  Hub *hubs = scope.array<Hub>(bins.hub_count);
  place_hubs(gpu, bins, hubs, zeroed_scalars(gpu));
  const Scalars totals = read_scalars(gpu);
  bins.hubs = hubs;
  bins.chunk_count = totals.at[0];
  bins.slot_count = totals.at[1];
  uint32_t *hub_of_chunk = scope.array<uint32_t>(bins.chunk_count);
  launch<Block>(gpu, bins.hub_count, name_chunks_kernel, bins, hub_of_chunk);
  bins.hub_of_chunk = hub_of_chunk;
  bins.chunk_choices = scope.array<char>(bins.chunk_count * most_choice_bytes);
  bins.hub_tables = scope.filled<uint32_t>(bins.slot_count * Table::columns, 0);
  fill_bytes(gpu, bins.hub_tables, 0xFF, bins.slot_count * sizeof(uint32_t));
}

Bins make_bins(Gpu &gpu, Scope &scope, Queues &queues, const gp_csr &graph, uint32_t key_count) {
  Bins bins = {};
  bins.graph = graph;
  bins.key_count = key_count;
  list_by_degree(gpu, scope, queues, bins);
  if (bins.hub_count > 0)
    cut_hubs(gpu, scope, bins);
  return bins;
}

} // namespace gp
