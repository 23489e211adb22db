/* Rebalancing. Of the many vertices that could leave, few do: a histogram of their ranks finds the
 * ones that are worth sorting. */
#include "kernels/cuda/ops.cuh"
#include "kernels/cuda/refinement.cuh"

namespace gp {

/* A move to a spare part, which is drawn only if the vertex is shortlisted. */
constexpr uint32_t spare = GP_NONE - 1;

struct Evictable {
  Partition p;

  __device__ bool operator()(uint32_t v) const {
    const uint64_t part_weight = p.part_weights[p.parts[v]];
    if (part_weight <= p.limit)
      return false;
    const uint64_t weight = p.graph.vertex_weights[v], most_room = p.roomiest->room;
    return most_room > 0 && weight <= most_room && gp_may_evict(weight, part_weight, p.mean_weight);
  }
};

static __device__ bool fits(const Partition &p, uint32_t v, uint32_t part) {
  return p.part_weights[part] + p.graph.vertex_weights[v] <= p.limit;
}

/* Whether the target and the gain that refinement keeps serve here too. */
static __device__ bool knows_refuge(const Partition &p, uint32_t v) {
  return !p.stale[v] && (p.targets[v] == GP_NONE || fits(p, v, p.targets[v]));
}

static __device__ void apply_for(const Partition &p, uint32_t v, uint32_t part, int64_t gain) {
  p.moves[v] = part == GP_NONE ? spare : part;
  p.ranks[v] = gp_eviction_rank(gain, p.graph.vertex_weights[v]);
}

static __device__ uint32_t bucket_of(const Partition &p, uint32_t v) {
  return p.ranks[v] >> (GP_EVICTION_RANK_BITS - p.bucket_bits);
}

struct RefugeChooser : PartChooser {
  __device__ bool wanted(uint32_t v) const {
    return !knows_refuge(p, v) && Evictable{p}(v);
  }

  __device__ void offer(const Vertex &vertex, Choice &choice, const Bundle &arcs) const {
    if (arcs.key == vertex.part || fits(p, vertex.id, arcs.key))
      PartChooser::offer(vertex, choice, arcs);
  }

  __device__ void finish(const Vertex &vertex, const Choice &choice) const {
    apply_for(p, vertex.id, choice.best.part, choice.gain());
  }
};

static void weigh_buckets(Gpu &gpu, const Worklist &list, const Partition &p) {
  fill_bytes(gpu, p.histogram, 0, (uint64_t{p.k} << p.bucket_bits) * sizeof *p.histogram);
  tally_listed(gpu, list, nullptr, [=] __device__(uint32_t v, Tally & tally) {
    if (p.moves[v] == GP_NONE)
      apply_for(p, v, p.targets[v], p.gains[v]);
    tally.add(&p.histogram[p.parts[v] << p.bucket_bits | bucket_of(p, v)],
              p.graph.vertex_weights[v]);
    return 0;
  });
}

/* A warp finds the last bucket with less than its part's excess before it. Each lane has a run. */
static GP_KERNEL void last_bucket_kernel(Partition p) {
  const uint32_t count = 1U << p.bucket_bits;
  const Span run = Span{0, count}.piece(Warp::rank(), divide_up(count, warp_size));
  for (uint64_t part = Warp::first(); part < p.k; part += Warp::stride()) {
    if (p.part_weights[part] <= p.limit)
      continue;
    const uint64_t excess = p.part_weights[part] - p.limit;
    const uint64_t *buckets = p.histogram + part * count;
    uint64_t weight = 0;
    for (uint64_t bucket = run.begin; bucket < run.end; bucket++)
      weight += buckets[bucket];
    const uint64_t from_here = warp_sum_from_here(weight);
    uint64_t before = __shfl_sync(all_lanes, from_here, 0) - from_here;
    for (uint64_t bucket = run.begin; bucket < run.end && before < excess; bucket++) {
      before += buckets[bucket];
      if (before >= excess || bucket + 1 == count)
        p.last_buckets[part] = static_cast<uint32_t>(bucket);
    }
  }
}

static void shortlist_buckets(Gpu &gpu, const gp_refinement &state) {
  const Partition p = state.partition;
  shortlist(gpu, state.list, state.queues, [=] __device__(uint32_t v) {
    const bool queues = bucket_of(p, v) <= p.last_buckets[p.parts[v]];
    if (!queues)
      p.moves[v] = GP_NONE;
    else if (p.moves[v] == spare)
      p.moves[v] =
          gp_spare_part(v, p.graph.vertex_weights[v], p.room_before, p.k, p.roomiest->part);
    return queues;
  });
}

/* What the two Rules share: vertices queue at parts, by rank. */
struct PartQueues {
  static constexpr int rank_bits = GP_EVICTION_RANK_BITS;
  static_assert(2ULL * GP_MAX_PARTS << rank_bits <= GP_NONE);
  Partition p;

  uint32_t queue_count() const {
    return p.k;
  }
  __device__ uint64_t weight(uint32_t v) const {
    return p.graph.vertex_weights[v];
  }
};

struct Leaving : PartQueues {
  __device__ uint32_t key(uint32_t v) const {
    return p.parts[v] << rank_bits | p.ranks[v];
  }
  __device__ uint64_t initial_load(uint32_t) const {
    return 0;
  }
  __device__ void judge(uint32_t v, uint32_t part, uint64_t load) const {
    if (load - weight(v) >= p.part_weights[part] - p.limit)
      p.moves[v] = GP_NONE;
  }
};

struct Entering : PartQueues {
  __device__ uint32_t key(uint32_t v) const {
    return p.moves[v] == GP_NONE ? GP_NONE : p.moves[v] << rank_bits | p.ranks[v];
  }
  __device__ uint64_t initial_load(uint32_t part) const {
    return p.part_weights[part];
  }
  __device__ void judge(uint32_t v, uint32_t, uint64_t load) const {
    if (load > p.limit)
      p.moves[v] = GP_NONE;
  }
};

void ops::rebalance(gp_device *device, gp_refinement *state, gp_partition_state *result) {
  Gpu &gpu = enter(device);
  *result = {};
  if (gpu.failed)
    return;
  const Partition &p = state->partition;
  zeroed_scalars(gpu);
  select(gpu, state->bins, state->list, Evictable{p});
  choose_parts(gpu, *state, RefugeChooser{{p}});
  weigh_buckets(gpu, state->list, p);
  launch<Warp>(gpu, p.k, last_bucket_kernel, p);
  shortlist_buckets(gpu, *state);
  settle_or_halt(gpu, state->list, state->queues, 0, Leaving{{p}}, Entering{{p}});
  Scalars scalars = apply_moves(gpu, *state, false);
  if (const uint64_t length = scalars.at[halt_scalar]; length != 0) {
    settle_many(gpu, state->list, state->queues, length, Leaving{{p}});
    settle_many(gpu, state->list, state->queues, length, Entering{{p}});
    zeroed_scalars(gpu);
    const uint32_t *moves = p.moves;
    select(gpu, state->bins, state->list,
           [=] __device__(uint32_t v) { return moves[v] != GP_NONE; });
    scalars = apply_moves(gpu, *state, false);
  }
  *result = report(gpu, *state, scalars);
}

} // namespace gp
