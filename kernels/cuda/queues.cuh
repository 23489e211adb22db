/* Admission in a fixed order: a stable sort forms the queues, and a segmented scan weighs them. */
#ifndef GPART_KERNELS_CUDA_QUEUES_CUH
#define GPART_KERNELS_CUDA_QUEUES_CUH

#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/primitives.cuh"

namespace gp {

/* Room to queue every vertex of a graph. Nothing that uses it allocates or waits. */
struct Queues {
  Pairs pairs;
  uint64_t *weights, *loads;
  Scratch scratch;
};

Queues make_queues(Gpu &gpu, Scope &scope, uint32_t capacity);

/* A key is a queue's number above `rank_bits` of rank. A vertex with the key GP_NONE stays out. */
struct Entry {
  uint32_t key, vertex;
};

/* Fills the first `count` places with entry(i). Equal keys will keep this order. */
template <class Make> void enqueue(Gpu &gpu, const Queues &queues, uint32_t count, Make entry) {
  const Pairs pairs = queues.pairs;
  for_each(gpu, count, [=] __device__(uint64_t i) {
    const Entry made = entry(static_cast<uint32_t>(i));
    pairs.keys[i] = made.key;
    pairs.values[i] = made.vertex;
  });
}

struct Admission {
  uint32_t queue_count;
  int rank_bits;
  const uint64_t *vertex_weights;
  const uint64_t *initial_loads; /* of each queue; NULL for none */
};

/* The queues one after another, and then the places of those who stay out. */
struct Line {
  const uint32_t *queues; /* GP_NONE for those */
  const uint32_t *vertices;
  const uint64_t *loads; /* the initial load, the vertex's weight and that of all ahead of it */
};

Line line_up(Gpu &gpu, Queues &queues, uint32_t count, const Admission &admission);

/* Sorts entries whose keys are all below `key_count`, and returns their vertices. Those with key i
 * lie from starts[i] to starts[i + 1]. */
const uint32_t *split(Gpu &gpu, Queues &queues, uint32_t count, uint32_t key_count,
                      uint64_t *starts);

} // namespace gp

#endif
