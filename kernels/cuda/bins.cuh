/* A graph's vertices by degree, which decides how many threads each gets. */
#ifndef GPART_KERNELS_CUDA_BINS_CUH
#define GPART_KERNELS_CUDA_BINS_CUH

#include "kernels/cuda/launch.cuh"

namespace gp {

/* The highest degrees for a thread, a warp and a block. Where a warp's table can hold all the keys,
 * it takes a block's vertices too. A vertex above them all is a hub, and is cut into chunks of
 * block_degree arcs. */
constexpr unsigned thread_degree = 16;
constexpr unsigned warp_degree = 128;
constexpr unsigned block_degree = 1024;
enum Bin : uint8_t { thread_bin, warp_bin, block_bin, hub_bin, bin_count };

/* A hub's table has this many slots for each of its chunks, unless there are too few keys. */
constexpr unsigned chunk_slots = block_degree * 3 / 2;
constexpr unsigned most_choice_bytes = 64;

/* Vertices are selected in octets: so many consecutive ones. */
constexpr unsigned octet = 8;

struct Span {
  uint64_t begin, end;

  __device__ uint64_t size() const {
    return end - begin;
  }
  __device__ Span piece(uint64_t index, uint64_t length) const {
    return {least(begin + index * length, end), least(begin + (index + 1) * length, end)};
  }
};

/* Memory that the hubs' tables and the queues use in turn. */
struct Arena {
  uint32_t *words;
  uint64_t size;
};

Arena make_arena(Scope &scope, const gp_csr &graph);

struct Hub {
  uint32_t vertex, slots;
  uint64_t first_chunk, first_slot;
};

struct Bins {
  gp_csr graph;
  uint32_t key_count; /* the keys that arcs are summed by lie below this */

  uint32_t sizes[bin_count];
  uint32_t *members; /* by octet: a byte for each bin, with a bit for each vertex */

  Hub *hubs;
  uint32_t *hub_of_chunk;
  uint64_t chunk_count;
  void *chunk_results;

  /* The hubs' tables have slot_count slots in all, of which the arena holds held_slots. So the hubs
   * take turns, in batches whose tables start within batch_slots of each other. */
  uint32_t *hub_tables;
  uint64_t slot_count, held_slots, batch_slots;

  __host__ __device__ uint64_t octets() const {
    return divide_up(graph.vertex_count, octet);
  }
  __device__ Span arcs(uint32_t vertex) const {
    return {graph.offsets[vertex], graph.offsets[vertex + 1]};
  }
};

/* Waits for the stream. */
Bins make_bins(Gpu &gpu, Scope &scope, const Arena &arena, const gp_csr &graph, uint32_t key_count);

} // namespace gp

#endif
