/* The forward closure, frontier by frontier. A frontier lists pieces of the rows whose masks grew,
 * so that a hub's row is spread over many teams. While frontiers are small, one block runs them
 * back to back without returning to the host, so a long chain costs no launch for each link. */
#include "kernels/cuda/arcs.cuh"
#include "kernels/cuda/ops.cuh"

namespace gp {

using Lanes = Team<8>;
constexpr unsigned piece_size = 32 * Lanes::size;
constexpr unsigned small_frontier = 4 * Lanes::per_block;
/* The driver ends a kernel that runs for seconds on a GPU with a display. */
constexpr unsigned rounds_per_launch = 1024;

struct Piece {
  uint32_t term, index;
};

/* Round r reads the frontier r % 2, and writes the other. */
struct Closure {
  gp_device_triples triples;
  uint64_t *masks;
  uint32_t *listed; /* for each term, the last round that has it in its frontier */
  Piece *even, *odd;
  uint64_t *scalars; /* the two frontiers' sizes, and the round */

  __device__ uint32_t pieces_of(uint32_t term) const {
    return static_cast<uint32_t>(
        divide_up(triples.offsets[term + 1] - triples.offsets[term], piece_size));
  }

  /* Whether the triple's object grew, and is yet to be listed for the next round. */
  __device__ bool push(uint32_t round, uint32_t subject, uint64_t triple) const {
    const uint32_t object = triples.objects[triple];
    if (!gp_is_link(triples.rule, triples.predicates[triple], object))
      return false;
    const uint64_t bits = load_relaxed(&masks[subject]);
    if ((bits & ~load_relaxed(&masks[object])) == 0)
      return false;
    atomicOr(as_atomic(&masks[object]), static_cast<unsigned long long>(bits));
    return atomicMax(&listed[object], round + 1) <= round;
  }

  /* The whole warp calls it, and takes its places in the next frontier with one atomic. */
  __device__ void list(uint32_t round, uint32_t term) const {
    const uint32_t pieces = term == GP_NONE ? 0 : pieces_of(term);
    if (!__any_sync(all_lanes, pieces > 0))
      return;
    const uint32_t from_here = warp_sum_from_here(pieces);
    const uint64_t start =
        Warp::rank() == 0 ? atomic_add(&scalars[(round + 1) % 2], uint64_t{from_here}) : 0;
    Piece *next = (round % 2 ? even : odd) + __shfl_sync(all_lanes, start, 0) + from_here - pieces;
    for (uint32_t i = 0; i < pieces; i++)
      next[i] = {term, i};
  }

  /* A warp's teams stay in step, for the sake of list(). */
  __device__ void run(uint32_t round, uint64_t count) const {
    for (uint64_t i = Lanes::first(); i - Warp::rank() / Lanes::size < count;
         i += Lanes::stride()) {
      const Piece piece = i < count ? (round % 2 ? odd : even)[i] : Piece{};
      const uint64_t begin = triples.offsets[piece.term] + uint64_t{piece.index} * piece_size;
      const uint64_t end =
          i < count ? least(begin + piece_size, triples.offsets[piece.term + 1]) : 0;
      for (uint64_t triple = begin + Lanes::rank(); __any_sync(all_lanes, triple < end);
           triple += Lanes::size)
        list(round,
             triple < end && push(round, piece.term, triple) ? triples.objects[triple] : GP_NONE);
    }
  }
};

static GP_KERNEL void first_frontier_kernel(Closure closure) {
  const uint32_t count = closure.triples.term_count;
  for (uint64_t term = Thread::first(); term - Warp::rank() < count; term += Thread::stride())
    closure.list(0, term < count && closure.listed[term] ? static_cast<uint32_t>(term) : GP_NONE);
}

static GP_KERNEL void large_round_kernel(Closure closure, uint32_t round, uint64_t count) {
  closure.run(round, count);
}

/* One block. It follows `round`, and stops before the first frontier that is empty, large or beyond
 * its share of rounds. */
static __global__ __launch_bounds__(block_size, 1) void small_rounds_kernel(Closure closure,
                                                                            uint32_t round) {
  for (unsigned left = rounds_per_launch;; left--) {
    if (threadIdx.x == 0) {
      store_relaxed(&closure.scalars[round % 2], uint64_t{0});
      closure.scalars[2] = round + 1;
    }
    const uint64_t count = load_relaxed(&closure.scalars[++round % 2]);
    if (count == 0 || count > small_frontier || left == 0)
      return;
    __syncthreads();
    closure.run(round, count);
    __syncthreads();
  }
}

void ops::close_forward(gp_device *device, const gp_device_triples *triples, uint64_t *masks) {
  Gpu &gpu = enter(device);
  Scope scope(gpu);
  const uint64_t most_pieces = triples->term_count + triples->triple_count / piece_size;
  const Closure closure = {*triples,
                           masks,
                           scope.filled<uint32_t>(triples->term_count, 0),
                           scope.array<Piece>(most_pieces),
                           scope.array<Piece>(most_pieces),
                           zeroed_scalars(gpu)};
  for_each_arc(gpu, rows_of(*triples), [=] __device__(uint32_t subject, uint64_t triple) {
    closure.push(0, subject, triple);
  });
  launch<Thread>(gpu, triples->term_count, first_frontier_kernel, closure);
  for (uint32_t round = 0;;) {
    launch<Block>(gpu, 1, small_rounds_kernel, closure, round);
    const Scalars scalars = read_scalars(gpu);
    round = static_cast<uint32_t>(scalars.at[2]);
    const uint64_t count = scalars.at[round % 2];
    if (count == 0)
      return;
    launch<Lanes>(gpu, count, large_round_kernel, closure, round, count);
  }
}

} // namespace gp
