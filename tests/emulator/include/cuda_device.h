/* Launches, shared memory and the functions that kernels call, for the host compiler. */
#ifndef GPART_TESTS_EMULATOR_CUDA_DEVICE_H
#define GPART_TESTS_EMULATOR_CUDA_DEVICE_H

#include "tests/emulator/stream.hpp"

#define __global__
#define __device__
#define __host__
#define __launch_bounds__(...)

#define GP_UNROLL
#define GP_NO_UNROLL
#define GP_LAUNCH(kernel, blocks, threads, stream) \
  emulator::launcher(kernel, blocks, threads, stream)
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments form a declaration */
#define GP_SHARED(type, name) \
  static char name##_site;    \
  type &name = *static_cast<type *>(emulator::shared(&name##_site, sizeof(type)))
/* NOLINTEND(bugprone-macro-parentheses) */

struct EmulatedIndex {
  unsigned x;
};

extern __attribute__((visibility("hidden"))) EmulatedIndex threadIdx, blockIdx, blockDim, gridDim;

namespace emulator {

/* Takes the work over. */
void submit_grid(cudaStream_t stream, unsigned blocks, unsigned threads, Work *thread);

template <class... Parameters>
auto launcher(void (*kernel)(Parameters...), unsigned blocks, unsigned threads,
              cudaStream_t stream) {
  return [=](Parameters... arguments) {
    static_assert((sizeof(Parameters) + ... + 0) <= 4096, "a kernel's arguments are too large");
    submit_grid(stream, blocks, threads, make_work([=] { kernel(arguments...); }));
  };
}

/* The running block's array for one declaration, poisoned when the block starts. */
void *shared(const void *site, size_t bytes);

/* Waits for the whole warp, and returns the value that `lane` passed. */
uint64_t exchange(unsigned mask, uint64_t value, unsigned lane);

enum class Access { read, write, relaxed_read, relaxed_write, atomic };
#ifdef EMULATOR_HUNTS_RACES
void note_access(const void *address, size_t bytes, Access access);
#else
inline void note_access(const void *, size_t, Access) {}
#endif

#define EMULATOR_UNWATCHED __attribute__((no_sanitize("thread")))

} // namespace emulator

void __syncthreads();
void __syncwarp(unsigned mask = 0xFFFFFFFF);

template <class T> T __shfl_down_sync(unsigned mask, T value, unsigned distance) {
  const unsigned lane = threadIdx.x % 32;
  return static_cast<T>(emulator::exchange(mask, static_cast<uint64_t>(value),
                                           lane + distance < 32 ? lane + distance : lane));
}

template <class T> T __shfl_sync(unsigned mask, T value, unsigned lane) {
  return static_cast<T>(emulator::exchange(mask, static_cast<uint64_t>(value), lane));
}

unsigned __ballot_sync(unsigned mask, bool holds);

inline bool __any_sync(unsigned mask, bool holds) {
  return __ballot_sync(mask, holds) != 0;
}

inline int __popc(unsigned bits) {
  return __builtin_popcount(bits);
}

inline int __clz(int bits) {
  return bits == 0 ? 32 : __builtin_clz(bits);
}

/* For words that the module races on by design; see kernels/cuda/atomics.cuh. */
template <class T> EMULATOR_UNWATCHED T load_relaxed(const T *word) {
  emulator::note_access(word, sizeof(T), emulator::Access::relaxed_read);
  return *word;
}

template <class T> EMULATOR_UNWATCHED void store_relaxed(T *word, T value) {
  emulator::note_access(word, sizeof(T), emulator::Access::relaxed_write);
  *word = value;
}

#define EMULATOR_ATOMIC(name, result, ...)                             \
  template <class T> EMULATOR_UNWATCHED T name(T *word, __VA_ARGS__) { \
    emulator::note_access(word, sizeof(T), emulator::Access::atomic);  \
    const T old = *word;                                               \
    *word = (result);                                                  \
    return old;                                                        \
  }

EMULATOR_ATOMIC(atomicAdd, old + value, T value)
EMULATOR_ATOMIC(atomicOr, old | value, T value)
EMULATOR_ATOMIC(atomicMax, old > value ? old : value, T value)
EMULATOR_ATOMIC(atomicCAS, old == expected ? value : old, T expected, T value)

#endif
