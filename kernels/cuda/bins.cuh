/* A graph's vertices by degree, which decides how many threads each gets. */
#ifndef GPART_KERNELS_CUDA_BINS_CUH
#define GPART_KERNELS_CUDA_BINS_CUH

#include "kernels/cuda/queues.cuh"

namespace gp {

/* The highest degrees for a thread, a warp and a block. A vertex above them all is a hub, and is
 * cut into chunks of block_degree arcs. */
constexpr unsigned thread_degree = 16;
constexpr unsigned warp_degree = 128;
constexpr unsigned block_degree = 1024;

/* A hub's table has this many slots for each of its chunks, unless there are too few keys. */
constexpr unsigned chunk_slots = block_degree * 3 / 2;
constexpr unsigned most_choice_bytes = 96;

struct Span {
  uint64_t begin, end;

  __device__ uint64_t size() const {
    return end - begin;
  }
  __device__ Span piece(uint64_t index, uint64_t length) const {
    return {least(begin + index * length, end), least(begin + (index + 1) * length, end)};
  }
};

struct Hub {
  uint32_t vertex, slots;
  uint64_t first_chunk, first_slot;
};

struct Bins {
  gp_csr graph;
  uint32_t key_count; /* the keys that arcs are summed by lie below this */

  const uint32_t *listed; /* the vertices for warps, then those for blocks, then the hubs */
  uint32_t warp_count, block_count, hub_count;

  const Hub *hubs;
  const uint32_t *hub_of_chunk;
  uint64_t chunk_count;
  uint32_t *hub_tables; /* empty between operations */
  uint64_t slot_count;
  void *chunk_choices;

  __device__ Span arcs(uint32_t vertex) const {
    return {graph.offsets[vertex], graph.offsets[vertex + 1]};
  }
};

/* Uses `queues`, and waits for the stream. */
Bins make_bins(Gpu &gpu, Scope &scope, Queues &queues, const gp_csr &graph, uint32_t key_count);

} // namespace gp

#endif
