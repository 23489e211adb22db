/* The vertices that a round works on, listed bin by bin. Only the device knows how many there are,
 * so kernels are launched for all, and the blocks that are not needed return at once. */
#ifndef GPART_KERNELS_CUDA_WORKLIST_CUH
#define GPART_KERNELS_CUDA_WORKLIST_CUH

#include "kernels/cuda/bins.cuh"
#include "kernels/cuda/tally.cuh"

namespace gp {

/* While this scalar is not 0, every list that is selected is empty; see queues.cuh. */
constexpr int halt_scalar = scalar_count - 1;

struct Worklist {
  uint32_t capacity;
  uint32_t *vertices;
  uint32_t starts[bin_count];
  uint32_t *counts; /* of each bin, and then of the shortlist */

  /* The list as one sequence. */
  struct Sequence {
    uint32_t warps, blocks, hubs, size; /* where the bins begin, and the last ends */
  };

  __device__ Sequence sequence() const {
    const uint32_t warps = counts[thread_bin];
    const uint32_t blocks = warps + counts[warp_bin];
    const uint32_t hubs = blocks + counts[block_bin];
    return {warps, blocks, hubs, hubs + counts[hub_bin]};
  }

  __device__ uint32_t at(const Sequence &all, uint64_t i) const {
    const uint32_t gap = i < all.warps    ? 0
                         : i < all.blocks ? starts[warp_bin] - all.warps
                         : i < all.hubs   ? starts[block_bin] - all.blocks
                                          : starts[hub_bin] - all.hubs;
    return vertices[i + gap];
  }
};

inline Worklist make_worklist(Scope &scope, const Bins &bins) {
  const uint32_t n = bins.graph.vertex_count;
  Worklist list = {n, scope.array<uint32_t>(n), {}, scope.array<uint32_t>(bin_count + 1)};
  for (unsigned bin = 1; bin < bin_count; bin++)
    list.starts[bin] = list.starts[bin - 1] + bins.sizes[bin - 1];
  return list;
}

/* The whole warp takes consecutive places, `count` for each lane, with one atomic. */
inline __device__ uint32_t take_places(uint32_t *taken, uint32_t count) {
  if (!__any_sync(all_lanes, count > 0))
    return 0;
  const uint32_t from_here = warp_sum_from_here(count);
  const uint32_t end = Warp::rank() == 0 ? atomicAdd(taken, from_here) + from_here : 0;
  return __shfl_sync(all_lanes, end, 0) - from_here;
}

/* Whole warps call selector(i), which gives a bit for each vertex of the octet i, or anything for
 * those beyond the graph. */
template <class Selector>
GP_KERNEL void select_kernel(Bins bins, Worklist list, const uint64_t *halt, Selector selector) {
  if (*halt != 0)
    return;
  for (uint64_t i = Thread::first(); i - Warp::rank() < bins.octets(); i += Thread::stride()) {
    const uint32_t selected = selector(i);
    if (!__any_sync(all_lanes, selected != 0))
      continue;
    const uint32_t members = i < bins.octets() ? bins.members[i] : 0;
    GP_UNROLL
    for (unsigned bin = 0; bin < bin_count; bin++) {
      uint32_t bits = members >> bin * octet & selected;
      uint32_t *place =
          list.vertices + list.starts[bin] + take_places(&list.counts[bin], __popc(bits));
      for (; bits != 0; bits &= bits - 1)
        *place++ = static_cast<uint32_t>(i * octet + __popc(~bits & (bits - 1)));
    }
  }
}

template <class Selector>
void select_octets(Gpu &gpu, const Bins &bins, const Worklist &list, Selector selector) {
  fill_bytes(gpu, list.counts, 0, (bin_count + 1) * sizeof *list.counts);
  launch<Thread>(gpu, bins.octets(), select_kernel<Selector>, bins, list, &gpu.scalars[halt_scalar],
                 selector);
}

struct EveryOctet {
  __device__ uint32_t operator()(uint64_t) const {
    return 0xFF;
  }
};

/* Neighbouring lanes test neighbouring vertices, and ballots bring each octet to its lane. */
template <class Test> struct OctetsWhere {
  uint32_t vertex_count;
  Test test;

  __device__ uint32_t operator()(uint64_t i) const {
    constexpr unsigned per_ballot = warp_size / octet;
    const unsigned lane = Warp::rank();
    uint32_t mine = 0;
    for (unsigned turn = 0; turn < octet; turn++) {
      const uint64_t v = (i - lane) * octet + uint64_t{turn} * warp_size + lane;
      const uint32_t ballot =
          __ballot_sync(all_lanes, v < vertex_count && test(static_cast<uint32_t>(v)));
      mine = lane / per_ballot == turn ? ballot : mine;
    }
    return mine >> lane % per_ballot * octet & 0xFF;
  }
};

/* Lists the vertices that pass test(v). */
template <class Test> void select(Gpu &gpu, const Bins &bins, const Worklist &list, Test test) {
  select_octets(gpu, bins, list, OctetsWhere<Test>{list.capacity, test});
}

template <class Body>
GP_KERNEL void tally_listed_kernel(Worklist list, uint64_t *total, Body body) {
  const Worklist::Sequence all = list.sequence();
  if (Block::first() * block_size >= all.size)
    return;
  GP_SHARED(Tally, tally);
  tally.open();
  uint64_t share = 0;
  for (uint64_t i = Thread::first(); i < all.size; i += Thread::stride())
    share += body(list.at(all, i), tally);
  tally.close(total, share);
}

/* Runs body(v, tally) for each listed vertex, and adds what it returns to `total`. */
template <class Body>
void tally_listed(Gpu &gpu, const Worklist &list, uint64_t *total, Body body) {
  launch<Thread>(gpu, list.capacity, tally_listed_kernel<Body>, list, total, body);
}

} // namespace gp

#endif
