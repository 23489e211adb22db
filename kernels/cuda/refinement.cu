#include "kernels/cuda/refinement.cuh"

#include "kernels/cuda/ops.cuh"
#include "kernels/cuda/room.cuh"
#include "kernels/cuda/row_sums.cuh"
#include "kernels/footprint.h"

namespace gp {

enum { cut_scalar, excess_scalar, moved_scalar, weight_scalar };

gp_partition_state report(const Gpu &gpu, gp_refinement &state, const Scalars &scalars) {
  if (gpu.failed)
    return {};
  state.cut_arcs += scalars.at[cut_scalar];
  return {state.cut_arcs / 2, scalars.at[excess_scalar], scalars.at[moved_scalar]};
}

/* What the moves change: the cut, the parts' weights, and the neighbours' connections. An arc to a
 * vertex that stays stands for its reverse too. */
struct Effects {
  Partition p;
  uint64_t *moved;

  struct Vertex {
    uint32_t id, from, to;
  };

  __device__ bool wanted(uint32_t v) const {
    return p.moves[v] != GP_NONE;
  }
  __device__ Vertex load(uint32_t v) const {
    return {v, p.parts[v], p.moves[v]};
  }
  __device__ uint64_t term(const Vertex &v, uint32_t u, uint32_t weight, uint64_t &cut) const {
    const uint32_t there = p.parts[u], move = p.moves[u];
    const int64_t change = (v.to != (move == GP_NONE ? there : move)) - (v.from != there);
    cut += change * weight * (move == GP_NONE ? 2 : 1);
    raise_flag(&p.stale[u]);
    return 0;
  }
  __device__ void finish(const Vertex &v, uint64_t, Tally &tally) const {
    const uint64_t weight = p.graph.vertex_weights[v.id];
    tally.add(moved, 1);
    tally.add(&p.part_weights[v.from], -weight);
    tally.add(&p.part_weights[v.to], weight);
  }
};

static __global__ __launch_bounds__(block_size, 2) void move_kernel(Partition p, Worklist list,
                                                                    bool locking,
                                                                    uint64_t *scalars) {
  const Worklist::Sequence all = list.sequence();
  for (uint64_t i = Thread::first(); i < all.size; i += Thread::stride()) {
    const uint32_t v = list.at(all, i);
    if (p.moves[v] == GP_NONE)
      continue;
    p.parts[v] = p.moves[v];
    p.moves[v] = GP_NONE;
    p.stale[v] = 1;
    p.hopeful[v] = 0;
    if (locking)
      p.locked[v] = 1;
  }
  if (blockIdx.x == 0)
    measure_room(p, &scalars[excess_scalar], &scalars[weight_scalar]);
}

Scalars apply_moves(Gpu &gpu, const gp_refinement &state, bool locking) {
  const Partition &p = state.partition;
  sum_rows(gpu, state.bins, state.list, &gpu.scalars[cut_scalar],
           Effects{p, &gpu.scalars[moved_scalar]});
  launch<Thread>(gpu, p.graph.vertex_count, move_kernel, p, state.list, locking, gpu.scalars);
  return read_scalars(gpu);
}

static void allocate_partition(Scope &scope, Partition &p) {
  const uint32_t n = p.graph.vertex_count;
  const uint64_t flags = divide_up(n, octet) * octet;
  p.moves = scope.filled<uint32_t>(n, 0xFF);
  p.targets = scope.filled<uint32_t>(n, 0xFF);
  p.gains = scope.array<int64_t>(n);
  p.stale = scope.filled<uint8_t>(flags, 0);
  p.hopeful = scope.filled<uint8_t>(flags, 0);
  p.locked = scope.filled<uint8_t>(flags, 0);
  p.part_weights = scope.filled<uint64_t>(p.k, 0);
  p.room_before = scope.array<uint64_t>(p.k + 1);
  p.roomiest = scope.array<Roomiest>(1);
  p.ranks = scope.array<uint32_t>(n);
  p.bucket_bits = bits_for(gp_rank_buckets(p.k)) - 1;
  p.histogram = scope.array<uint64_t>(uint64_t{p.k} << p.bucket_bits);
  p.last_buckets = scope.array<uint32_t>(p.k);
}

/* Sums the cut and the parts' weights. A vertex with no cut arc has no target, and would lose all
 * its arcs by moving; only the others start stale. */
struct Survey {
  Partition p;

  struct Vertex {
    uint32_t id, part;
  };

  __device__ bool wanted(uint32_t) const {
    return true;
  }
  __device__ Vertex load(uint32_t v) const {
    return {v, p.parts[v]};
  }
  __device__ uint64_t term(const Vertex &v, uint32_t u, uint32_t weight, uint64_t &cut) const {
    if (p.parts[u] != v.part) {
      cut += weight;
      raise_flag(&p.stale[v.id]);
    }
    return weight;
  }
  __device__ void finish(const Vertex &v, uint64_t volume, Tally &tally) const {
    p.gains[v.id] = -static_cast<int64_t>(volume);
    tally.add(&p.part_weights[v.part], p.graph.vertex_weights[v.id]);
  }
};

static Scalars survey(Gpu &gpu, const gp_refinement &state) {
  uint64_t *scalars = zeroed_scalars(gpu);
  select_octets(gpu, state.bins, state.list, EveryOctet{});
  sum_rows(gpu, state.bins, state.list, &scalars[cut_scalar], Survey{state.partition});
  /* With nobody to move, it only measures the parts. */
  fill_bytes(gpu, state.list.counts, 0, bin_count * sizeof *state.list.counts);
  launch<Block>(gpu, 1, move_kernel, state.partition, state.list, false, scalars);
  return read_scalars(gpu);
}

gp_refinement *ops::refinement_begin(gp_device *device, const gp_csr *graph, uint32_t k,
                                     uint64_t limit, uint32_t *parts, gp_partition_state *result) {
  Gpu &gpu = enter(device);
  *result = {};
  auto *state = new_state<gp_refinement>(gpu);
  if (!state)
    return nullptr;
  Partition &p = state->partition;
  p.graph = *graph;
  p.k = k;
  p.limit = limit;
  p.parts = parts;
  allocate_partition(state->scope, p);
  const Arena arena = make_arena(state->scope, *graph);
  state->queues = make_queues(gpu, state->scope, arena, graph->vertex_count);
  state->bins = make_bins(gpu, state->scope, arena, *graph, k);
  state->list = make_worklist(state->scope, state->bins);
  const Scalars scalars = survey(gpu, *state);
  p.mean_weight = scalars.at[weight_scalar] / k;
  *result = report(gpu, *state, scalars);
  return unless_failed(gpu, state);
}

void ops::restore(gp_device *device, gp_refinement *state, const uint32_t *parts,
                  gp_partition_state *result) {
  Gpu &gpu = enter(device);
  *result = {};
  if (gpu.failed)
    return;
  const Partition p = state->partition;
  zeroed_scalars(gpu);
  select(gpu, state->bins, state->list, [=] __device__(uint32_t v) {
    if (parts[v] == p.parts[v])
      return false;
    p.moves[v] = parts[v];
    return true;
  });
  fill_bytes(gpu, p.locked, 0, p.graph.vertex_count);
  *result = report(gpu, *state, apply_moves(gpu, *state, false));
}

void ops::refinement_end(gp_device *device, gp_refinement *state) {
  enter(device);
  delete state;
}

} // namespace gp
