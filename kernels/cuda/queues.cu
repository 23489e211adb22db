#include "kernels/cuda/queues.cuh"

namespace gp {

Queues make_queues(Gpu &gpu, Scope &scope, uint32_t capacity) {
  return {{scope.array<uint32_t>(capacity), scope.array<uint32_t>(capacity),
           scope.array<uint32_t>(capacity), scope.array<uint32_t>(capacity)},
          scope.array<uint64_t>(capacity),
          scope.array<uint64_t>(capacity),
          make_scratch(gpu, scope, capacity)};
}

/* The sort looks at enough bits to hold queue_count itself, which puts GP_NONE after every queue.
 * The initial load is added to a queue's first vertex, so whoever admits may change it at once. */
Line line_up(Gpu &gpu, Queues &queues, uint32_t count, const Admission &admission) {
  sort_pairs(gpu, queues.scratch, queues.pairs, count,
             bits_for(admission.queue_count) + admission.rank_bits);
  const Pairs pairs = queues.pairs;
  uint64_t *weights = queues.weights;
  for_each(gpu, count, [=] __device__(uint64_t i) {
    const uint32_t key = pairs.keys[i];
    const uint32_t queue = key == GP_NONE ? GP_NONE : key >> admission.rank_bits;
    uint64_t weight = 0;
    if (queue != GP_NONE) {
      weight = admission.vertex_weights[pairs.values[i]];
      if (admission.initial_loads && (i == 0 || pairs.keys[i - 1] >> admission.rank_bits != queue))
        weight += admission.initial_loads[queue];
    }
    pairs.spare_keys[i] = queue;
    weights[i] = weight;
  });
  sum_within_runs(gpu, queues.scratch, pairs.spare_keys, weights, queues.loads, count);
  return {pairs.spare_keys, pairs.values, queues.loads};
}

const uint32_t *split(Gpu &gpu, Queues &queues, uint32_t count, uint32_t key_count,
                      uint64_t *starts) {
  sort_pairs(gpu, queues.scratch, queues.pairs, count, bits_for(key_count - 1));
  const uint32_t *keys = queues.pairs.keys;
  for_each(gpu, uint64_t{key_count} + 1, [=] __device__(uint64_t key) {
    starts[key] = first_not(0U, count, [&](uint32_t i) { return keys[i] < key; });
  });
  return queues.pairs.values;
}

} // namespace gp
