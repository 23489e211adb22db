/* An open GPU: its stream, its memory pool and its first failure. */
#ifndef GPART_KERNELS_CUDA_GPU_CUH
#define GPART_KERNELS_CUDA_GPU_CUH

#include "kernels/device.h"

#include <cuda_runtime.h>

#include <new>

namespace gp {

constexpr int scalar_count = 8;
constexpr uint64_t staging_bytes = 16 << 20;

/* The counters that an operation reads back when it ends. */
struct Scalars {
  uint64_t at[scalar_count];
};

/* A pinned buffer, and the event of the last copy that used it. */
struct Staging {
  char *bytes;
  cudaEvent_t copied;
};

struct Gpu {
  gp_device *device;
  cudaStream_t stream;
  cudaMemPool_t pool; /* NULL on a GPU without pools */
  Staging staging[2];
  uint64_t *scalars;
  Scalars *pinned_scalars;
  unsigned processors;
  bool broken; /* by a failure of its own, for good */
  bool failed; /* it is broken, or the host had failed when this operation began */
};

/* Every operation starts here, since the calling thread may have another device current. */
Gpu &enter(gp_device *device);

void fail(Gpu &gpu, const char *doing, const char *cause);
/* Records a bad status, and returns whether all is still well. */
bool check(Gpu &gpu, cudaError_t status, const char *doing);

uint64_t room(gp_device *device);
void *allocate_bytes(Gpu &gpu, uint64_t bytes);
void release(Gpu &gpu, const void *array);
void fill_bytes(Gpu &gpu, void *array, int byte, uint64_t bytes);
void copy_bytes(Gpu &gpu, void *to, const void *from, uint64_t bytes);

template <class T> T *allocate(Gpu &gpu, uint64_t count) {
  return static_cast<T *>(allocate_bytes(gpu, count * sizeof(T)));
}

uint64_t *zeroed_scalars(Gpu &gpu);
/* Waits for the stream. Gives zeros after a failure. */
Scalars read_scalars(Gpu &gpu);

/* Device arrays that are released together. */
class Scope {
public:
  explicit Scope(Gpu &gpu) : gpu_(gpu) {}
  Scope(const Scope &) = delete;
  Scope &operator=(const Scope &) = delete;
  ~Scope() {
    while (count_ > 0)
      release(gpu_, arrays_[--count_]);
  }

  template <class T> T *array(uint64_t count) {
    if (count_ == capacity) {
      fail(gpu_, "allocating memory", "too many arrays in one scope");
      return nullptr;
    }
    T *array = allocate<T>(gpu_, count);
    arrays_[count_++] = array;
    return array;
  }

  template <class T> T *filled(uint64_t count, int byte) {
    T *made = array<T>(count);
    fill_bytes(gpu_, made, byte, count * sizeof(T));
    return made;
  }

private:
  static constexpr int capacity = 32;
  Gpu &gpu_;
  const void *arrays_[capacity] = {};
  int count_ = 0;
};

/* What a _begin operation returns: a struct that starts with its Scope. NULL after a failure. */
template <class State> State *new_state(Gpu &gpu) {
  State *state = gpu.failed ? nullptr : new (std::nothrow) State{Scope(gpu)};
  if (!state)
    fail(gpu, "allocating memory", "the host has no memory left");
  return state;
}

template <class State> State *unless_failed(Gpu &gpu, State *state) {
  if (!gpu.failed)
    return state;
  delete state;
  return nullptr;
}

} // namespace gp

#endif
