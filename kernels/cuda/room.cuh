/* What the parts' weights imply: the room in each, and their excess. */
#ifndef GPART_KERNELS_CUDA_ROOM_CUH
#define GPART_KERNELS_CUDA_ROOM_CUH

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

inline __device__ Room room_of(const Partition &p, uint64_t part) {
  const uint64_t room = p.limit - least(p.part_weights[part], p.limit);
  return {room, room, static_cast<uint32_t>(part)};
}

/* One block scans the parts, a run for each thread, and adds to their `excess` and `weight`. */
inline __device__ void measure_room(const Partition &p, uint64_t *excess, uint64_t *weight) {
  using Rooms = Room[block_size];
  GP_SHARED(Rooms, rooms);
  const unsigned rank = threadIdx.x;
  const Span run = Span{0, p.k}.piece(rank, divide_up(p.k, block_size));
  Room room = {};
  uint64_t over = 0, all = 0;
  for (uint64_t part = run.begin; part < run.end; part++) {
    room = room.then(room_of(p, part));
    over += p.part_weights[part] - least(p.part_weights[part], p.limit);
    all += p.part_weights[part];
  }
  if (all != 0)
    atomic_add(weight, all);
  if (over != 0)
    atomic_add(excess, over);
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
    *p.roomiest = {room.most, room.roomiest};
  }
}

} // namespace gp

#endif
