/* Admission in a fixed order: a sort forms the queues, and a segmented scan weighs them.
 *
 * Only a shortlist queues: the vertices whose fate depends on the order. One block settles a short
 * one. CUB takes its lengths from the host, so a long one halts the round: the kernels that follow
 * find their worklists empty, and the host, once it has read the length, calls settle_many().
 *
 * A Rule has these members.
 *   rank_bits, queue_count()
 *   uint32_t key(v)               a queue's number above rank_bits of rank, or GP_NONE to stay out
 *   uint64_t weight(v)
 *   uint64_t initial_load(queue)
 *   void judge(v, queue, load)    the load is the initial one, v's weight and that of all ahead
 * Equal keys queue by id. `judge` changes no weight or initial load. */
#ifndef GPART_KERNELS_CUDA_QUEUES_CUH
#define GPART_KERNELS_CUDA_QUEUES_CUH

#include "kernels/cuda/primitives.cuh"
#include "kernels/cuda/worklist.cuh"

namespace gp {

constexpr unsigned longest_in_block = 8 * block_size;

/* The halt scalar holds the shortlist's length, and this one tells the host where to resume. */
constexpr int halted_step_scalar = halt_scalar - 1;

/* Room to queue every vertex of a graph. Nothing that uses it allocates or waits. */
struct Queues {
  uint32_t *shortlist; /* outside the arena, so that it outlasts the steps after a halt */
  Pairs pairs;
  uint64_t *loads;
  Scratch scratch;
};

inline Queues make_queues(Gpu &gpu, Scope &scope, const Arena &arena, uint32_t capacity) {
  const uint64_t pitch = divide_up(capacity, warp_size) * warp_size;
  const auto column = [&](unsigned i) { return arena.words ? arena.words + i * pitch : nullptr; };
  return {scope.array<uint32_t>(capacity),
          {column(0), column(1), column(2), column(3)},
          reinterpret_cast<uint64_t *>(column(4)),
          make_scratch(gpu, scope, capacity)};
}

template <class Test>
GP_KERNEL void shortlist_kernel(Worklist list, uint32_t *shortlist, Test test) {
  const Worklist::Sequence all = list.sequence();
  for (uint64_t i = Thread::first(); i - Warp::rank() < all.size; i += Thread::stride()) {
    const uint32_t v = i < all.size ? list.at(all, i) : GP_NONE;
    const bool queues = v != GP_NONE && test(v);
    const uint32_t place = take_places(&list.counts[bin_count], queues);
    if (queues)
      shortlist[place] = v;
  }
}

/* Shortlists the listed vertices that pass test(v). */
template <class Test>
void shortlist(Gpu &gpu, const Worklist &list, const Queues &queues, Test test) {
  launch<Thread>(gpu, list.capacity, shortlist_kernel<Test>, list, queues.shortlist, test);
}

/* A short line, in shared memory. Each thread weighs one run of it. */
struct ShortLine {
  uint64_t entries[longest_in_block]; /* a key above a vertex */
  uint64_t tails[block_size];         /* what a run adds to its last queue */
  bool opens[block_size];             /* whether that queue starts in the run */

  /* Batcher's bitonic network, between two barriers. `size` is a power of two. */
  __device__ void sort(unsigned size) {
    for (unsigned merged = 2; merged <= size; merged *= 2)
      for (unsigned gap = merged / 2; gap > 0; gap /= 2) {
        __syncthreads();
        for (unsigned pair = threadIdx.x; pair < size / 2; pair += block_size) {
          const unsigned i = 2 * pair - (pair & (gap - 1));
          const uint64_t a = entries[i], b = entries[i + gap];
          if ((a > b) == ((i & merged) == 0)) {
            entries[i] = b;
            entries[i + gap] = a;
          }
        }
      }
    __syncthreads();
  }

  /* Calls visit(v, queue, load, whether v is its queue's first). Returns the last load. */
  template <class Rule, class Visit>
  __device__ uint64_t weigh(const Rule &rule, Span run, uint64_t load, Visit visit) const {
    constexpr int shift = 32 + Rule::rank_bits;
    for (uint64_t i = run.begin; i < run.end && entries[i] >> 32 != GP_NONE; i++) {
      const auto v = static_cast<uint32_t>(entries[i]);
      const auto queue = static_cast<uint32_t>(entries[i] >> shift);
      const bool first = i == 0 || entries[i - 1] >> shift != queue;
      load = (first ? rule.initial_load(queue) : load) + rule.weight(v);
      visit(v, queue, load, first);
    }
    return load;
  }

  template <class Rule>
  __device__ void settle(const Rule &rule, const uint32_t *vertices, unsigned count) {
    const unsigned size = 1U << (32 - __clz(static_cast<int>(count - 1)));
    for (unsigned i = threadIdx.x; i < size; i += block_size)
      entries[i] = i < count ? join_halves(vertices[i], rule.key(vertices[i])) : UINT64_MAX;
    sort(size);
    const Span run = Span{0, count}.piece(threadIdx.x, divide_up(count, block_size));
    bool opened = false;
    tails[threadIdx.x] =
        weigh(rule, run, 0, [&](uint32_t, uint32_t, uint64_t, bool first) { opened |= first; });
    opens[threadIdx.x] = opened;
    __syncthreads();
    uint64_t ahead = 0;
    for (unsigned other = run.size() > 0 ? threadIdx.x : 0; other-- > 0;) {
      ahead += tails[other];
      if (opens[other])
        break;
    }
    weigh(rule, run, ahead,
          [&](uint32_t v, uint32_t queue, uint64_t load, bool) { rule.judge(v, queue, load); });
    __syncthreads();
  }
};

template <class... Rules>
GP_KERNEL void settle_kernel(Worklist list, const uint32_t *vertices, uint64_t *scalars,
                             uint32_t step, Rules... rules) {
  GP_SHARED(ShortLine, line);
  const uint32_t count = list.counts[bin_count];
  if (count > longest_in_block && threadIdx.x < bin_count)
    list.counts[threadIdx.x] = 0;
  if (count > longest_in_block && threadIdx.x == 0) {
    scalars[halt_scalar] = count;
    scalars[halted_step_scalar] = step;
  }
  if (count > 0 && count <= longest_in_block)
    (line.settle(rules, vertices, count), ...);
}

/* Judges the shortlist by each rule in turn, or halts the round at `step`. */
template <class... Rules>
void settle_or_halt(Gpu &gpu, const Worklist &list, const Queues &queues, uint32_t step,
                    const Rules &...rules) {
  launch<Block>(gpu, 1, settle_kernel<Rules...>, list, queues.shortlist, gpu.scalars, step,
                rules...);
}

/* The queues one after another, and then the places of those who stay out. */
struct Line {
  const uint32_t *queues; /* GP_NONE for those */
  const uint32_t *vertices;
  const uint64_t *loads;
};

/* Lines up the first `count` of the pairs' values, which are vertices in rising order. The sort
 * looks at enough bits to hold queue_count itself, which puts GP_NONE after every queue. */
template <class Rule> Line line_up(Gpu &gpu, Queues &queues, uint32_t count, const Rule &rule) {
  const Pairs given = queues.pairs;
  for_each(gpu, count, [=] __device__(uint64_t i) { given.keys[i] = rule.key(given.values[i]); });
  sort_pairs(gpu, queues.scratch, queues.pairs, count,
             bits_for(rule.queue_count()) + Rule::rank_bits);
  const Pairs pairs = queues.pairs;
  uint64_t *loads = queues.loads;
  for_each(gpu, count, [=] __device__(uint64_t i) {
    const uint32_t key = pairs.keys[i];
    const uint32_t queue = key == GP_NONE ? GP_NONE : key >> Rule::rank_bits;
    uint64_t weight = 0;
    if (queue != GP_NONE) {
      weight = rule.weight(pairs.values[i]);
      if (i == 0 || pairs.keys[i - 1] >> Rule::rank_bits != queue)
        weight += rule.initial_load(queue);
    }
    pairs.spare_keys[i] = queue;
    loads[i] = weight;
  });
  sum_within_runs(gpu, queues.scratch, pairs.spare_keys, loads, loads, count);
  return {pairs.spare_keys, pairs.values, loads};
}

/* Judges the shortlist that halted a round. */
template <class Rule>
void settle_many(Gpu &gpu, const Worklist &list, Queues &queues, uint64_t length,
                 const Rule &rule) {
  const auto count = static_cast<uint32_t>(length);
  copy_bytes(gpu, queues.pairs.keys, queues.shortlist, count * sizeof *queues.shortlist);
  sort_pairs(gpu, queues.scratch, queues.pairs, count, bits_for(list.capacity));
  queues.pairs = queues.pairs.flipped();
  const Line line = line_up(gpu, queues, count, rule);
  for_each(gpu, count, [=] __device__(uint64_t i) {
    if (line.queues[i] != GP_NONE)
      rule.judge(line.vertices[i], line.queues[i], line.loads[i]);
  });
}

} // namespace gp

#endif
