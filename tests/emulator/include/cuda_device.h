/* Launches, shared memory and the functions that kernels call, for the host compiler. */
#ifndef GPART_TESTS_EMULATOR_CUDA_DEVICE_H
#define GPART_TESTS_EMULATOR_CUDA_DEVICE_H

#include <cstddef>
#include <cstdint>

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

using cudaStream_t = struct EmulatedStream *;

struct EmulatedIndex {
  unsigned x;
};

extern __attribute__((visibility("hidden"))) EmulatedIndex threadIdx, blockIdx, blockDim, gridDim;

namespace emulator {

[[noreturn]] void fault(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* One of the variables of emulator.h. */
uint64_t setting(const char *name, uint64_t otherwise);

/* Something for a stream to do. It runs as late as it may: when the host waits for it. */
struct Work {
  virtual void run() = 0;
  virtual ~Work() = default;
};

template <class Body> Work *make_work(Body body) {
  struct Closure : Work {
    Body body;
    explicit Closure(const Body &given) : body(given) {}
    void run() override {
      body();
    }
  };
  return new Closure(body);
}

/* These two take the work over. */
void submit(cudaStream_t stream, Work *work);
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

/* Faults unless the bytes lie in one device array. */
void require_device(const void *start, size_t bytes, const char *what);

struct Range {
  const void *start;
  size_t bytes;
};
void require_apart(Range a, Range b);

/* Faults unless the stream's device is the calling thread's current one. */
void count_launch(cudaStream_t stream);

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
