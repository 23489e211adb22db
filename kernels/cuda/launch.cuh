/* Launching kernels, and the teams of threads within them. */
#ifndef GPART_KERNELS_CUDA_LAUNCH_CUH
#define GPART_KERNELS_CUDA_LAUNCH_CUH

#include "kernels/cuda/gpu.cuh"

/* The syntax that a host compiler cannot read. The emulator brings its own. */
#ifdef __CUDACC__
#define GP_LAUNCH(kernel, blocks, threads, stream) kernel<<<blocks, threads, 0, stream>>>
#define GP_SHARED(type, name) __shared__ type name
#define GP_UNROLL _Pragma("unroll")
#define GP_NO_UNROLL _Pragma("unroll 1")
#endif

#define GP_KERNEL __global__ __launch_bounds__(gp::block_size)

namespace gp {

constexpr unsigned warp_size = 32;
constexpr unsigned block_size = 256;
constexpr unsigned all_lanes = 0xFFFFFFFF;
/* Enough to fill a processor. Kernels stride over the rest, so that a block's sums are few. */
constexpr unsigned blocks_per_processor = 8;

GP_RULE uint64_t least(uint64_t a, uint64_t b) {
  return a < b ? a : b;
}

GP_RULE uint64_t divide_up(uint64_t a, uint64_t b) {
  return (a + b - 1) / b;
}

/* The bits that hold every number up to `largest`; at least 1. */
inline int bits_for(uint64_t largest) {
  return 64 - __builtin_clzll(largest | 1);
}

/* The first index in [low, high) where `before` is false, or `high`. */
template <class Index, class Before>
__device__ Index first_not(Index low, Index high, Before before) {
  while (low < high) {
    const Index middle = low + (high - low) / 2;
    if (before(middle))
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* The threads that share one piece of work: a thread alone, a warp or a block. */
template <unsigned Size> struct Team {
  static constexpr unsigned size = Size;
  static constexpr unsigned per_block = block_size / Size;

  static __device__ unsigned rank() {
    return threadIdx.x % Size;
  }
  static __device__ unsigned in_block() {
    return threadIdx.x / Size;
  }
  static __device__ uint64_t first() {
    return uint64_t{blockIdx.x} * per_block + in_block();
  }
  static __device__ uint64_t stride() {
    return uint64_t{gridDim.x} * per_block;
  }
  static __device__ void sync() {
    if (Size == warp_size)
      __syncwarp();
    else if (Size == block_size)
      __syncthreads();
  }
};

using Thread = Team<1>;
using Warp = Team<warp_size>;
using Block = Team<block_size>;

/* Lane 0 gets the sum. */
inline __device__ uint64_t warp_sum(uint64_t value) {
  for (unsigned distance = warp_size / 2; distance > 0; distance /= 2)
    value += __shfl_down_sync(all_lanes, value, distance);
  return value;
}

/* Each lane gets the sum of its own value and those of the higher lanes. */
template <class Value> __device__ Value warp_sum_from_here(Value value) {
  for (unsigned distance = 1; distance < warp_size; distance *= 2) {
    const Value later = __shfl_down_sync(all_lanes, value, distance);
    value += Warp::rank() + distance < warp_size ? later : 0;
  }
  return value;
}

/* Launches a kernel in which teams stride over `count` pieces of work. */
template <class Workers, class... Parameters, class... Arguments>
void launch(Gpu &gpu, uint64_t count, void (*kernel)(Parameters...),
            const Arguments &...arguments) {
  if (gpu.failed || count == 0)
    return;
  const auto blocks = static_cast<unsigned>(
      least(divide_up(count, Workers::per_block), uint64_t{gpu.processors} * blocks_per_processor));
  GP_LAUNCH(kernel, blocks, block_size, gpu.stream)(arguments...);
  check(gpu, cudaGetLastError(), "launching a kernel");
}

template <class Body> GP_KERNEL void each_kernel(uint64_t count, Body body) {
  for (uint64_t i = Thread::first(); i < count; i += Thread::stride())
    body(i);
}

/* Runs body(i) for each i below `count`. */
template <class Body> void for_each(Gpu &gpu, uint64_t count, Body body) {
  launch<Thread>(gpu, count, each_kernel<Body>, count, body);
}

} // namespace gp

#endif
