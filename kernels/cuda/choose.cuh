/* Each listed vertex sums its arcs by a key of their targets, and chooses among the sums.
 *
 * A thread does so in registers, and a warp or a block in a shared table. The blocks of a hub spill
 * their tables into a global one, choose within a range of it each, and merge their choices.
 *
 * A Chooser has the types Vertex and Choice, and these functions. `finish` must not write what the
 * others read for another vertex.
 *   bool wanted(v)                           which only listed vertices are
 *   Vertex load(v)
 *   Bundle classify(vertex, target, weight)  with that weight, and a mark below 256
 *   void offer(vertex, choice, bundle)       once for each key, starting from Chooser::none()
 *   void merge(vertex, choice, other)        commutative and associative
 *   void finish(vertex, choice)              by one thread */
#ifndef GPART_KERNELS_CUDA_CHOOSE_CUH
#define GPART_KERNELS_CUDA_CHOOSE_CUH

#include "kernels/cuda/table.cuh"
#include "kernels/cuda/worklist.cuh"

namespace gp {

/* The arrays are indexed only in unrolled loops, which keeps them in registers. Each pass of the
 * outer loop sums one key and finds the next higher one. To spare registers, four marks share one,
 * and a weight is read only when its key's turn comes. */
template <class Chooser>
__device__ void choose_alone(const gp_csr &graph, const Chooser &chooser, uint32_t v, Span arcs) {
  const auto vertex = chooser.load(v);
  const auto degree = static_cast<unsigned>(arcs.size());
  const uint32_t *weights = graph.edge_weights + arcs.begin;
  uint32_t keys[thread_degree], marks[thread_degree / 4] = {};
  uint32_t next = GP_NONE;
  GP_UNROLL
  for (unsigned i = 0; i < thread_degree; i++) {
    if (i >= degree)
      break;
    const Bundle arc = chooser.classify(vertex, graph.targets[arcs.begin + i], 0);
    keys[i] = arc.key;
    marks[i / 4] |= arc.mark << i % 4 * 8;
    next = arc.key < next ? arc.key : next;
  }
  auto choice = Chooser::none();
  while (next != GP_NONE) {
    Bundle bundle = {next, 0, 0};
    next = GP_NONE;
    GP_UNROLL
    for (unsigned i = 0; i < thread_degree; i++) {
      if (i >= degree)
        break;
      if (keys[i] == bundle.key) {
        bundle.weight += weights[i];
        const uint32_t mark = marks[i / 4] >> i % 4 * 8 & 0xFF;
        bundle.mark = mark > bundle.mark ? mark : bundle.mark;
      } else if (keys[i] > bundle.key && keys[i] < next) {
        next = keys[i];
      }
    }
    chooser.offer(vertex, choice, bundle);
  }
  chooser.finish(vertex, choice);
}

template <class Chooser>
GP_KERNEL void thread_choice_kernel(Bins bins, Worklist list, Chooser chooser) {
  const uint32_t count = list.counts[thread_bin];
  for (uint64_t i = Thread::first(); i < count; i += Thread::stride())
    if (const uint32_t v = list.vertices[i]; chooser.wanted(v))
      choose_alone(bins.graph, chooser, v, bins.arcs(v));
}

/* A team's shared memory holds its table for so many keys, and then the choices that it merges. */
template <class Workers, unsigned Keys, class Chooser> union Workspace {
  static constexpr unsigned slots = 2 * Keys;
  uint32_t words[Table::columns * slots];
  typename Chooser::Choice choices[Workers::size];
};

/* Starts and ends with a barrier. The table is at most half full. */
template <class Workers, unsigned Keys, class Chooser>
__device__ Table sum_arcs(Workspace<Workers, Keys, Chooser> &space, const Bins &bins,
                          const Chooser &chooser, const typename Chooser::Vertex &vertex,
                          Span arcs) {
  const Table table = {space.words, space.slots,
                       2 * static_cast<uint32_t>(least(arcs.size(), bins.key_count))};
  Workers::sync();
  for (uint32_t slot = Workers::rank(); slot < table.slots; slot += Workers::size)
    table.clear(slot);
  Workers::sync();
  for (uint64_t arc = arcs.begin + Workers::rank(); arc < arcs.end; arc += Workers::size)
    table.add(chooser.classify(vertex, bins.graph.targets[arc], bins.graph.edge_weights[arc]));
  Workers::sync();
  return table;
}

/* Merges the choices of the first `holders` threads into that of the first. */
template <class Workers, class Chooser>
__device__ void merge_choices(typename Chooser::Choice *shared, const Chooser &chooser,
                              const typename Chooser::Vertex &vertex,
                              typename Chooser::Choice &choice, uint64_t holders) {
  const unsigned rank = Workers::rank();
  Workers::sync();
  for (auto left = static_cast<unsigned>(least(holders, Workers::size)); left > 1;) {
    const unsigned kept = (left + 1) / 2;
    if (rank >= kept && rank < left)
      shared[rank] = choice;
    Workers::sync();
    if (rank + kept < left)
      chooser.merge(vertex, choice, shared[rank + kept]);
    left = kept;
  }
}

template <class Workers, unsigned Keys, class Chooser>
GP_KERNEL void team_choice_kernel(Bins bins, Worklist list, Chooser chooser) {
  constexpr Bin bin = Workers::size == warp_size ? warp_bin : block_bin;
  const uint32_t *vertices = list.vertices + list.starts[bin];
  const uint32_t count = list.counts[bin];
  using Spaces = Workspace<Workers, Keys, Chooser>[Workers::per_block];
  GP_SHARED(Spaces, spaces);
  auto &space = spaces[Workers::in_block()];
  for (uint64_t i = Workers::first(); i < count; i += Workers::stride()) {
    const uint32_t v = vertices[i];
    if (!chooser.wanted(v))
      continue;
    const auto vertex = chooser.load(v);
    const Table table = sum_arcs(space, bins, chooser, vertex, bins.arcs(v));
    auto choice = Chooser::none();
    for (uint32_t slot = Workers::rank(); slot < table.slots; slot += Workers::size)
      if (const Bundle bundle = table.read(slot); bundle.key != GP_NONE)
        chooser.offer(vertex, choice, bundle);
    merge_choices<Workers>(space.choices, chooser, vertex, choice, table.slots);
    if (Workers::rank() == 0)
      chooser.finish(vertex, choice);
  }
}

/* A batch is named by the lowest slot where its hubs' tables may start. */
inline __device__ bool in_batch(const Bins &bins, const Hub &hub, uint64_t batch) {
  return hub.first_slot - batch < bins.batch_slots;
}

inline __device__ Table table_of(const Bins &bins, const Hub &hub, uint64_t batch) {
  return {bins.hub_tables + (hub.first_slot - batch), bins.held_slots, hub.slots};
}

template <unsigned Keys, class Chooser>
GP_KERNEL void hub_spill_kernel(Bins bins, Worklist list, uint64_t batch, Chooser chooser) {
  if (list.counts[hub_bin] == 0)
    return;
  using Space = Workspace<Block, Keys, Chooser>;
  GP_SHARED(Space, space);
  for (uint64_t chunk = Block::first(); chunk < bins.chunk_count; chunk += Block::stride()) {
    const Hub hub = bins.hubs[bins.hub_of_chunk[chunk]];
    if (!in_batch(bins, hub, batch) || !chooser.wanted(hub.vertex))
      continue;
    const Span arcs = bins.arcs(hub.vertex).piece(chunk - hub.first_chunk, block_degree);
    const Table table = sum_arcs(space, bins, chooser, chooser.load(hub.vertex), arcs);
    for (uint32_t slot = Block::rank(); slot < table.slots; slot += Block::size)
      table_of(bins, hub, batch).add(table.read(slot));
  }
}

/* Empties the global table as it reads it. Unless it is asked for fewer blocks, ptxas spills
 * registers here to fit one more. */
template <class Chooser>
__global__ __launch_bounds__(block_size, 2) void hub_range_kernel(Bins bins, Worklist list,
                                                                  uint64_t batch, Chooser chooser) {
  if (list.counts[hub_bin] == 0)
    return;
  using Choices = typename Chooser::Choice[Block::size];
  GP_SHARED(Choices, choices);
  for (uint64_t chunk = Block::first(); chunk < bins.chunk_count; chunk += Block::stride()) {
    const Hub hub = bins.hubs[bins.hub_of_chunk[chunk]];
    const Span range = Span{0, hub.slots}.piece(chunk - hub.first_chunk, chunk_slots);
    if (range.size() == 0 || !in_batch(bins, hub, batch) || !chooser.wanted(hub.vertex))
      continue;
    const auto vertex = chooser.load(hub.vertex);
    const Table table = table_of(bins, hub, batch);
    auto choice = Chooser::none();
    for (uint64_t slot = range.begin + Block::rank(); slot < range.end; slot += Block::size)
      if (const Bundle bundle = table.read(slot); bundle.key != GP_NONE) {
        chooser.offer(vertex, choice, bundle);
        table.clear(slot);
      }
    merge_choices<Block>(choices, chooser, vertex, choice, range.size());
    if (Block::rank() == 0)
      static_cast<typename Chooser::Choice *>(bins.chunk_results)[chunk] = choice;
  }
}

template <class Chooser>
GP_KERNEL void hub_finish_kernel(Bins bins, Worklist list, Chooser chooser) {
  if (list.counts[hub_bin] == 0)
    return;
  using Choices = typename Chooser::Choice[Block::size];
  GP_SHARED(Choices, choices);
  const auto *chunk_choices = static_cast<const typename Chooser::Choice *>(bins.chunk_results);
  for (uint64_t i = Block::first(); i < bins.sizes[hub_bin]; i += Block::stride()) {
    const Hub hub = bins.hubs[i];
    if (!chooser.wanted(hub.vertex))
      continue;
    const auto vertex = chooser.load(hub.vertex);
    const uint64_t ranges = divide_up(hub.slots, chunk_slots);
    auto choice = Chooser::none();
    for (uint64_t range = Block::rank(); range < ranges; range += Block::size)
      chooser.merge(vertex, choice, chunk_choices[hub.first_chunk + range]);
    merge_choices<Block>(choices, chooser, vertex, choice, ranges);
    if (Block::rank() == 0)
      chooser.finish(vertex, choice);
  }
}

/* The shared tables are sized for `Keys`: at least bins.key_count, or else block_degree. */
template <unsigned Keys, class Chooser>
void choose(Gpu &gpu, const Bins &bins, const Worklist &list, const Chooser &chooser) {
  static_assert(sizeof(typename Chooser::Choice) <= most_choice_bytes);
  constexpr unsigned warp_keys = Keys < warp_degree ? Keys : warp_degree;
  launch<Thread>(gpu, bins.sizes[thread_bin], thread_choice_kernel<Chooser>, bins, list, chooser);
  launch<Warp>(gpu, bins.sizes[warp_bin], team_choice_kernel<Warp, warp_keys, Chooser>, bins, list,
               chooser);
  if constexpr (Keys > warp_degree)
    launch<Block>(gpu, bins.sizes[block_bin], team_choice_kernel<Block, Keys, Chooser>, bins, list,
                  chooser);
  const uint64_t column_bytes = bins.held_slots * sizeof *bins.hub_tables;
  fill_bytes(gpu, bins.hub_tables, 0xFF, column_bytes);
  fill_bytes(gpu, bins.hub_tables + bins.held_slots, 0, (Table::columns - 1) * column_bytes);
  for (uint64_t batch = 0; batch < bins.slot_count; batch += bins.batch_slots) {
    launch<Block>(gpu, bins.chunk_count, hub_spill_kernel<Keys, Chooser>, bins, list, batch,
                  chooser);
    launch<Block>(gpu, bins.chunk_count, hub_range_kernel<Chooser>, bins, list, batch, chooser);
  }
  launch<Block>(gpu, bins.sizes[hub_bin], hub_finish_kernel<Chooser>, bins, list, chooser);
}

} // namespace gp

#endif
