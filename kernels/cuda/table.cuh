/* A hash table that sums weights by key, in shared or in global memory. */
#ifndef GPART_KERNELS_CUDA_TABLE_CUH
#define GPART_KERNELS_CUDA_TABLE_CUH

#include "kernels/cuda/atomics.cuh"
#include "kernels/rules/hash.h"

namespace gp {

/* An arc, or all of a vertex's arcs with one key. */
struct Bundle {
  uint32_t key;  /* GP_NONE for nothing */
  uint32_t mark; /* the highest among them */
  uint64_t weight;
};

/* Four columns of words, `pitch` apart, so that neighbouring slots lie in different banks. There
 * must be a slot for every key. */
struct Table {
  static constexpr unsigned columns = 4;
  uint32_t *words;
  uint64_t pitch;
  uint32_t slots;

  __device__ uint32_t *key(uint32_t slot) const {
    return words + slot;
  }
  __device__ uint32_t *mark(uint32_t slot) const {
    return words + pitch + slot;
  }
  __device__ uint32_t *low(uint32_t slot) const {
    return words + 2 * pitch + slot;
  }
  __device__ uint32_t *high(uint32_t slot) const {
    return words + 3 * pitch + slot;
  }

  __device__ void clear(uint32_t slot) const {
    *key(slot) = GP_NONE;
    *mark(slot) = *low(slot) = *high(slot) = 0;
  }

  __device__ void add(const Bundle &bundle) const {
    if (bundle.key == GP_NONE)
      return;
    uint32_t slot = gp_hash_below(gp_hash_id(0, bundle.key), slots);
    for (;; slot = slot + 1 == slots ? 0 : slot + 1) {
      const uint32_t holder = atomicCAS(key(slot), GP_NONE, bundle.key);
      if (holder == GP_NONE || holder == bundle.key)
        break;
    }
    add_to_halves(low(slot), high(slot), bundle.weight);
    if (bundle.mark != 0)
      atomicMax(mark(slot), bundle.mark);
  }

  __device__ Bundle read(uint32_t slot) const {
    const uint32_t held = *key(slot);
    if (held == GP_NONE)
      return {GP_NONE, 0, 0};
    return {held, *mark(slot), join_halves(*low(slot), *high(slot))};
  }
};

} // namespace gp

#endif
