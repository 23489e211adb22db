#include "kernels/cuda/primitives.cuh"

#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_scan.cuh>
#include <cub/version.cuh>

#include <climits>

namespace gp {

/* Older versions of CUB count the items of a scan in an int, and add a tile or a grid of tiles to
 * it unchecked. */
#if CUB_VERSION >= 200800
using Count = uint32_t;
constexpr uint64_t most_items = UINT64_MAX;
#else
using Count = int;
constexpr uint64_t most_items = INT_MAX - (1 << 26);
#endif

struct Equal {
  __host__ __device__ bool operator()(uint32_t a, uint32_t b) const {
    return a == b;
  }
};

static bool has_work(Gpu &gpu, uint64_t count) {
  if (count > most_items)
    fail(gpu, "sorting", "a graph this large needs a gpart built with CUDA 12.9 or later");
  return !gpu.failed && count > 0;
}

/* As in CUB, a call with no scratch memory only sets its size. */
static void radix_sort(Gpu &gpu, Scratch &scratch, Pairs &pairs, Count count, int bits) {
  cub::DoubleBuffer<uint32_t> keys(pairs.keys, pairs.spare_keys);
  cub::DoubleBuffer<uint32_t> values(pairs.values, pairs.spare_values);
  check(gpu,
        cub::DeviceRadixSort::SortPairs(scratch.memory, scratch.bytes, keys, values, count, 0, bits,
                                        gpu.stream),
        "sorting");
  pairs = {keys.Current(), keys.Alternate(), values.Current(), values.Alternate()};
}

static void scan_runs(Gpu &gpu, Scratch &scratch, const uint32_t *keys, const uint64_t *values,
                      uint64_t *sums, uint32_t count) {
  check(gpu,
        cub::DeviceScan::InclusiveSumByKey(scratch.memory, scratch.bytes, keys, values, sums,
                                           static_cast<Count>(count), Equal{}, gpu.stream),
        "scanning");
}

/* CUB needs no more for fewer items or fewer bits. */
Scratch make_scratch(Gpu &gpu, Scope &scope, uint32_t capacity) {
  Scratch sort = {};
  Scratch scan = {};
  Pairs none = {};
  if (has_work(gpu, capacity)) {
    radix_sort(gpu, sort, none, static_cast<Count>(capacity), 32);
    scan_runs(gpu, scan, nullptr, nullptr, nullptr, capacity);
  }
  const size_t bytes = sort.bytes > scan.bytes ? sort.bytes : scan.bytes;
  return {scope.array<char>(bytes), bytes};
}

void sort_pairs(Gpu &gpu, Scratch scratch, Pairs &pairs, uint32_t count, int bits) {
  if (has_work(gpu, count))
    radix_sort(gpu, scratch, pairs, static_cast<Count>(count), bits);
}

void sum_within_runs(Gpu &gpu, Scratch scratch, const uint32_t *keys, const uint64_t *values,
                     uint64_t *sums, uint32_t count) {
  if (has_work(gpu, count))
    scan_runs(gpu, scratch, keys, values, sums, count);
}

template <class Value> void sum_before(Gpu &gpu, Value *values, uint64_t count) {
  if (!has_work(gpu, count))
    return;
  Scope scope(gpu);
  Scratch scratch = {};
  const auto scan = [&] {
    check(gpu,
          cub::DeviceScan::ExclusiveSum(scratch.memory, scratch.bytes, values, values,
                                        static_cast<Count>(count), gpu.stream),
          "scanning");
  };
  scan();
  scratch.memory = scope.array<char>(scratch.bytes);
  if (!gpu.failed)
    scan();
}

template void sum_before(Gpu &, uint32_t *, uint64_t);
template void sum_before(Gpu &, uint64_t *, uint64_t);

} // namespace gp
