#include "kernels/cuda/choose.cuh"
#include "kernels/cuda/ops.cuh"
#include "kernels/cuda/refinement.cuh"

namespace gp {

/* The room of a run of parts. */
struct Room {
  uint64_t total, most;
  uint32_t roomiest;

  __device__ Room then(const Room &later) const {
    const bool more = later.most > most;
    return {total + later.total, more ? later.most : most, more ? later.roomiest : roomiest};
  }
};

static __device__ Room room_of(const Partition &p, uint64_t part) {
  const uint64_t room = p.limit - least(p.part_weights[part], p.limit);
  return {room, room, static_cast<uint32_t>(part)};
}

/* One block scans the parts, a run for each thread. */
static GP_KERNEL void room_kernel(Partition p) {
  using Rooms = Room[block_size];
  GP_SHARED(Rooms, rooms);
  const unsigned rank = threadIdx.x;
  const Span run = Span{0, p.k}.piece(rank, divide_up(p.k, block_size));
  Room room = {};
  for (uint64_t part = run.begin; part < run.end; part++)
    room = room.then(room_of(p, part));
  const uint64_t own_total = room.total;
  for (unsigned distance = 1; distance < least(p.k, block_size); distance *= 2) {
    rooms[rank] = room;
    __syncthreads();
    if (rank >= distance)
      room = rooms[rank - distance].then(room);
    __syncthreads();
  }
  uint64_t before = room.total - own_total;
  for (uint64_t part = run.begin; part < run.end; part++) {
    p.room_before[part] = before;
    before += room_of(p, part).total;
  }
  if (run.size() > 0 && run.end == p.k) {
    p.room_before[p.k] = before;
    *p.roomiest = room.roomiest;
  }
}

struct RefugeChooser : PartChooser {
  __device__ bool wanted(uint32_t v) const {
    const uint64_t part_weight = p.part_weights[p.parts[v]];
    return part_weight > p.limit &&
           gp_may_evict(p.graph.vertex_weights[v], part_weight, p.mean_weight);
  }

  __device__ void offer(const Vertex &vertex, Choice &choice, const Bundle &arcs) const {
    if (arcs.key == vertex.part ||
        p.part_weights[arcs.key] + p.graph.vertex_weights[vertex.id] <= p.limit)
      PartChooser::offer(vertex, choice, arcs);
  }

  __device__ void finish(const Vertex &vertex, const Choice &choice) const {
    const uint32_t v = vertex.id;
    const uint64_t weight = p.graph.vertex_weights[v];
    p.moves[v] = choice.best.part != GP_NONE
                     ? choice.best.part
                     : gp_spare_part(v, weight, p.room_before, p.k, *p.roomiest);
    p.ranks[v] = gp_eviction_rank(choice.gain(), weight);
  }
};

/* Queues the vertices that are about to move at the parts `where`, by rank and id. */
static Line queue_at(Gpu &gpu, Queues &queues, const Partition &p, const uint32_t *where,
                     const uint64_t *initial_loads) {
  static_assert(2ULL * GP_MAX_PARTS << GP_EVICTION_RANK_BITS <= GP_NONE);
  enqueue(gpu, queues, p.graph.vertex_count, [=] __device__(uint32_t v) {
    return Entry{p.moves[v] == GP_NONE ? GP_NONE : where[v] << GP_EVICTION_RANK_BITS | p.ranks[v],
                 v};
  });
  return line_up(gpu, queues, p.graph.vertex_count,
                 {p.k, GP_EVICTION_RANK_BITS, p.graph.vertex_weights, initial_loads});
}

static void evict(Gpu &gpu, const Line &line, const Partition &p) {
  for_each(gpu, p.graph.vertex_count, [=] __device__(uint64_t i) {
    const uint32_t part = line.queues[i];
    if (part == GP_NONE)
      return;
    const uint32_t v = line.vertices[i];
    if (line.loads[i] - p.graph.vertex_weights[v] >= p.part_weights[part] - p.limit)
      p.moves[v] = GP_NONE;
  });
}

static void admit(Gpu &gpu, const Line &line, const Partition &p) {
  for_each(gpu, p.graph.vertex_count, [=] __device__(uint64_t i) {
    if (line.queues[i] != GP_NONE && line.loads[i] > p.limit)
      p.moves[line.vertices[i]] = GP_NONE;
  });
}

void ops::rebalance(gp_device *device, gp_refinement *state, gp_partition_state *result) {
  Gpu &gpu = enter(device);
  *result = {};
  if (gpu.failed)
    return;
  const Partition &p = state->partition;
  launch<Block>(gpu, 1, room_kernel, p);
  fill_bytes(gpu, p.moves, 0xFF, p.graph.vertex_count * sizeof *p.moves);
  choose(gpu, state->bins, RefugeChooser{{p}});
  evict(gpu, queue_at(gpu, state->queues, p, p.parts, nullptr), p);
  admit(gpu, queue_at(gpu, state->queues, p, p.moves, p.part_weights), p);
  *result = apply_moves(gpu, *state);
}

} // namespace gp
