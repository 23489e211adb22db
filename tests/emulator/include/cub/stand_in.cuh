/* What the stand-ins for CUB's device-wide algorithms share. */
#ifndef GPART_TESTS_EMULATOR_CUB_STAND_IN_CUH
#define GPART_TESTS_EMULATOR_CUB_STAND_IN_CUH

#include <cuda_runtime.h>

#include <cstring>

namespace cub::stand_in {

struct Range {
  const void *start;
  size_t bytes;
};

template <class T> Range device_range(const T *start, uint64_t count) {
  emulator::require_device(start, count * sizeof(T), "an argument of CUB");
  return {start, count * sizeof(T)};
}

inline void require_apart(Range a, Range b) {
  const auto *x = static_cast<const char *>(a.start);
  const auto *y = static_cast<const char *>(b.start);
  if (x < y + b.bytes && y < x + a.bytes)
    emulator::fault("two arguments of CUB overlap");
}

inline void require_same_or_apart(Range a, Range b) {
  if (a.start != b.start)
    require_apart(a, b);
}

/* CUB's two-call protocol. `prepare` checks the arguments and returns the work. */
template <class Prepare>
cudaError_t call(void *scratch, size_t &bytes, uint64_t count, cudaStream_t stream,
                 Prepare prepare) {
  const size_t needed = 8192 + count / 2;
  if (!scratch) {
    bytes = needed;
    return cudaSuccess;
  }
  if (bytes < needed)
    return cudaErrorInvalidValue;
  cudaMemsetAsync(scratch, 0x5A, needed, stream);
  emulator::count_launch();
  emulator::submit(stream, emulator::make_work(prepare()));
  return cudaSuccess;
}

} // namespace cub::stand_in

#endif
