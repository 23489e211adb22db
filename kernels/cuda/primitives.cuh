/* Sorts and scans. CUB is slow to compile, so only primitives.cu sees it. */
#ifndef GPART_KERNELS_CUDA_PRIMITIVES_CUH
#define GPART_KERNELS_CUDA_PRIMITIVES_CUH

#include "kernels/cuda/gpu.cuh"

namespace gp {

/* CUB's working memory. */
struct Scratch {
  void *memory;
  size_t bytes;
};

/* Keys with values, and as much again for a sort to work in. A sort may swap the two. */
struct Pairs {
  uint32_t *keys, *spare_keys;
  uint32_t *values, *spare_values;

  /* With the keys as values, and the values as keys. */
  Pairs flipped() const {
    return {values, spare_values, keys, spare_keys};
  }
};

/* Enough for the next two functions, on up to `capacity` items. */
Scratch make_scratch(Gpu &gpu, Scope &scope, uint32_t capacity);
/* A stable sort by the low `bits` of the keys. */
void sort_pairs(Gpu &gpu, Scratch scratch, Pairs &pairs, uint32_t count, int bits);
/* Inclusive sums within each run of equal keys. They may replace the values. */
void sum_within_runs(Gpu &gpu, Scratch scratch, const uint32_t *keys, const uint64_t *values,
                     uint64_t *sums, uint32_t count);

/* Replaces each value by the sum of those before it. Allocates. */
template <class Value> void sum_before(Gpu &gpu, Value *values, uint64_t count);

} // namespace gp

#endif
