/* Making a CSR from a stream of edges, in two passes over it.
 *
 * The first pass enters each edge in a hash table. Of parallel edges, the one that claims the slot
 * is kept and counts in its ends' degrees; the others leave their weights in the slot. The second
 * pass writes the kept edges into their rows, in the stream's order, which keeps its locality. */
#ifndef GPART_KERNELS_CUDA_EDGES_CUH
#define GPART_KERNELS_CUDA_EDGES_CUH

#include "kernels/cuda/arcs.cuh"
#include "kernels/rules/hash.h"

namespace gp {

/* One with equal ends is dropped. */
struct Edge {
  uint32_t from, to, weight;

  __device__ uint32_t low() const {
    return from < to ? from : to;
  }
  __device__ uint64_t key() const {
    return join_halves(low(), from < to ? to : from);
  }
};

struct EdgeTable {
  static constexpr uint64_t vacant = UINT64_MAX;
  uint64_t slots; /* more than there are edges */
  uint64_t *keys;
  uint32_t *merged_weights; /* of the edges that were not kept */
  uint8_t *has_merged;      /* by vertex: it is the lower end of such an edge */
  uint32_t *kept;           /* a bit for each entry of the stream */

  struct Place {
    uint64_t slot;
    bool claimed;
  };

  /* Claims a slot if the key has none. Reading first spares a popular slot the atomics. */
  __device__ Place find(uint64_t key) const {
    __extension__ using Wide = unsigned __int128;
    for (auto slot = static_cast<uint64_t>(Wide{gp_derive_seed(key, 0)} * slots >> 64);;
         slot = slot + 1 == slots ? 0 : slot + 1) {
      uint64_t holder = load_relaxed(&keys[slot]);
      if (holder == vacant)
        holder = atomic_swap_if(&keys[slot], vacant, key);
      if (holder == vacant || holder == key)
        return {slot, holder == vacant};
    }
  }

  __device__ uint32_t whole_weight(const Edge &edge) const {
    if (!has_merged[edge.low()])
      return edge.weight;
    return saturated(uint64_t{edge.weight} + merged_weights[find(edge.key()).slot]);
  }
};

/* The tallies are emptied after each tile, so that a hub finds room in them wherever it appears. */
template <class Make>
GP_KERNEL void enter_edges_kernel(Rows rows, EdgeTable table, uint64_t *degrees, uint64_t *arcs,
                                  Make make) {
  using Bits = uint32_t[tile_size / 32];
  GP_SHARED(Bits, kept);
  GP_SHARED(Tally, ends);
  GP_SHARED(TallyOf<uint32_t>, weights);
  for (uint64_t tile = Block::first(); tile < rows.tiles(); tile += Block::stride()) {
    if (threadIdx.x < tile_size / 32)
      kept[threadIdx.x] = 0;
    ends.open();
    weights.open();
    uint64_t share = 0;
    visit_tile(rows, tile, [&](uint32_t row, uint64_t arc) {
      const Edge edge = make(row, arc);
      if (edge.from == edge.to)
        return;
      const EdgeTable::Place place = table.find(edge.key());
      if (!place.claimed) {
        weights.add(&table.merged_weights[place.slot], edge.weight);
        raise_flag(&table.has_merged[edge.low()]);
        return;
      }
      atomicOr(&kept[arc % tile_size / 32], 1U << arc % 32);
      ends.add(&degrees[edge.from], 1);
      ends.add(&degrees[edge.to], 1);
      share += 2;
    });
    if (threadIdx.x < tile_size / 32)
      table.kept[tile * (tile_size / 32) + threadIdx.x] = kept[threadIdx.x];
    ends.close(arcs, share);
    weights.close(nullptr, 0);
  }
}

/* Hands out places in rows to a block, with one global atomic for each row that has a slot here.
 * Barriers separate the four functions. */
struct Booking {
  static constexpr unsigned slots = tile_size;
  uint32_t rows[slots], counts[slots];
  uint64_t starts[slots];

  __device__ void open() {
    for (unsigned slot = threadIdx.x; slot < slots; slot += block_size) {
      rows[slot] = GP_NONE;
      counts[slot] = 0;
    }
  }

  /* GP_NONE if another row has the slot. */
  __device__ uint32_t ticket(uint32_t row) {
    const uint32_t holder = atomicCAS(&rows[row % slots], GP_NONE, row);
    return holder == GP_NONE || holder == row ? atomicAdd(&counts[row % slots], 1U) : GP_NONE;
  }

  __device__ void reserve(uint64_t *cursors) {
    for (unsigned slot = threadIdx.x; slot < slots; slot += block_size)
      if (rows[slot] != GP_NONE)
        starts[slot] = atomic_add(&cursors[rows[slot]], counts[slot]);
  }

  __device__ uint64_t place(uint64_t *cursors, uint32_t row, uint32_t ticket) const {
    return ticket == GP_NONE ? atomic_add(&cursors[row], 1) : starts[row % slots] + ticket;
  }
};

/* offsets[v + 1] moves from the start of v's row to its end. */
template <class Make>
GP_KERNEL void write_edges_kernel(Rows rows, EdgeTable table, gp_csr graph, Make make) {
  constexpr unsigned turns = tile_size / block_size;
  GP_SHARED(Tile, stream);
  GP_SHARED(Booking, booking);
  uint64_t *cursors = graph.offsets + 1;
  const auto write = [&](uint32_t from, uint32_t to, uint32_t weight, uint32_t ticket) {
    const uint64_t arc = booking.place(cursors, from, ticket);
    graph.targets[arc] = to;
    graph.edge_weights[arc] = weight;
  };
  for (uint64_t tile = Block::first(); tile < rows.tiles(); tile += Block::stride()) {
    booking.open();
    stream.open(rows, tile);
    Edge edges[turns] = {};
    uint32_t out[turns] = {}, back[turns] = {};
    GP_UNROLL
    for (unsigned i = 0; i < turns; i++) {
      const unsigned index = i * block_size + threadIdx.x;
      const uint64_t arc = tile * tile_size + index;
      if (!gp_bit(table.kept, arc))
        continue;
      edges[i] = make(stream.row_at(rows, tile, index), arc);
      edges[i].weight = table.whole_weight(edges[i]);
      out[i] = booking.ticket(edges[i].from);
      back[i] = booking.ticket(edges[i].to);
    }
    __syncthreads();
    booking.reserve(cursors);
    __syncthreads();
    GP_UNROLL
    for (unsigned i = 0; i < turns; i++)
      if (edges[i].from != edges[i].to) {
        write(edges[i].from, edges[i].to, edges[i].weight, out[i]);
        write(edges[i].to, edges[i].from, edges[i].weight, back[i]);
      }
  }
}

EdgeTable make_edge_table(Scope &scope, const Rows &rows, uint64_t most_edges,
                          uint32_t vertex_count);

/* Turns the degrees into the rows' starts, and allocates the arcs. Waits for the stream. */
void allocate_rows(Gpu &gpu, gp_csr &graph);

/* Fills in the rows of a graph whose vertex_count is set, from the edges make(row, arc). At most
 * `most_edges` of them are not dropped. */
template <class Make>
void make_graph(Gpu &gpu, const Rows &rows, uint64_t most_edges, gp_csr &graph, Make make) {
  Scope scope(gpu);
  const EdgeTable table = make_edge_table(scope, rows, most_edges, graph.vertex_count);
  graph.offsets = allocate<uint64_t>(gpu, uint64_t{graph.vertex_count} + 1);
  if (gpu.failed)
    return;
  fill_bytes(gpu, graph.offsets, 0, (uint64_t{graph.vertex_count} + 1) * sizeof *graph.offsets);
  launch<Block>(gpu, rows.tiles(), enter_edges_kernel<Make>, rows, table, graph.offsets + 1,
                zeroed_scalars(gpu), make);
  allocate_rows(gpu, graph);
  launch<Block>(gpu, rows.tiles(), write_edges_kernel<Make>, rows, table, graph, make);
}

/* After a failure, releases what there is of the graph and leaves it empty. */
void drop_if_failed(Gpu &gpu, gp_csr &graph);

} // namespace gp

#endif
