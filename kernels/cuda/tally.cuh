/* Sums into device counters without a hot atomic. */
#ifndef GPART_KERNELS_CUDA_TALLY_CUH
#define GPART_KERNELS_CUDA_TALLY_CUH

#include "kernels/cuda/atomics.cuh"

namespace gp {

/* A block's cache of additions, in shared memory. The first counter to reach a slot keeps it, so a
 * popular one costs the block one global atomic. Sums of 64 bits wrap, so that adding -x
 * subtracts; those of 32 saturate. Neighbouring counters get neighbouring slots. */
template <class Counter> struct TallyOf {
  static constexpr unsigned slots = 2 * block_size;
  unsigned long long counters[slots];
  uint32_t low[slots + 1], high[slots + 1]; /* the last is for the total */

  __device__ void open() {
    for (unsigned slot = threadIdx.x; slot < slots; slot += block_size) {
      counters[slot] = 0;
      low[slot] = high[slot] = 0;
    }
    if (threadIdx.x == 0)
      low[slots] = high[slots] = 0;
    __syncthreads();
  }

  __device__ void add(Counter *counter, uint64_t value) {
    if (value == 0)
      return;
    const auto address = reinterpret_cast<unsigned long long>(counter);
    const auto index = static_cast<uint32_t>(address / sizeof(Counter));
    const unsigned slot = (index + index / slots * 101) % slots;
    const unsigned long long holder = atomicCAS(&counters[slot], 0ULL, address);
    if (holder == 0 || holder == address)
      add_to_halves(&low[slot], &high[slot], value);
    else
      atomic_add(counter, value);
  }

  /* Also adds each thread's `share` to `total`. */
  __device__ void close(uint64_t *total, uint64_t share) {
    if (share != 0)
      add_to_halves(&low[slots], &high[slots], share);
    __syncthreads();
    for (unsigned slot = threadIdx.x; slot < slots; slot += block_size)
      if (counters[slot] != 0)
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): atomicCAS takes no pointers */
        flush(reinterpret_cast<Counter *>(counters[slot]), slot);
    if (threadIdx.x == 0)
      flush(total, slots);
  }

  template <class Word> __device__ void flush(Word *counter, unsigned slot) const {
    const uint64_t sum = join_halves(low[slot], high[slot]);
    if (sum != 0)
      atomic_add(counter, sum);
  }
};

using Tally = TallyOf<uint64_t>;

template <class Body> GP_KERNEL void tally_kernel(uint64_t count, uint64_t *total, Body body) {
  GP_SHARED(Tally, tally);
  tally.open();
  uint64_t share = 0;
  for (uint64_t i = Thread::first(); i < count; i += Thread::stride())
    share += body(i, tally);
  tally.close(total, share);
}

/* Runs body(i, tally) for each i below `count`, and adds what it returns to `total`. */
template <class Body> void tally_each(Gpu &gpu, uint64_t count, uint64_t *total, Body body) {
  launch<Thread>(gpu, count, tally_kernel<Body>, count, total, body);
}

} // namespace gp

#endif
