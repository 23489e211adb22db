#ifndef GPART_TESTS_EMULATOR_CUB_DEVICE_SCAN_CUH
#define GPART_TESTS_EMULATOR_CUB_DEVICE_SCAN_CUH

#include <cub/stand_in.cuh>

namespace cub {

struct DeviceScan {
  template <class T, class Count>
  static cudaError_t ExclusiveSum(void *scratch, size_t &bytes, const T *in, T *out, Count count,
                                  cudaStream_t stream) {
    using namespace stand_in;
    return call(scratch, bytes, count, stream, [&] {
      require_same_or_apart(device_range(in, count), device_range(out, count));
      return [=] {
        T sum = 0;
        for (Count i = 0; i < count; i++) {
          const T value = in[i];
          out[i] = sum;
          sum += value;
        }
      };
    });
  }

  template <class Key, class T, class Equal, class Count>
  static cudaError_t InclusiveSumByKey(void *scratch, size_t &bytes, const Key *keys, const T *in,
                                       T *out, Count count, Equal equal, cudaStream_t stream) {
    using namespace stand_in;
    return call(scratch, bytes, count, stream, [&] {
      require_same_or_apart(device_range(in, count), device_range(out, count));
      require_apart(device_range(keys, count), device_range(out, count));
      return [=] {
        for (Count i = 0; i < count; i++)
          out[i] = in[i] + (i > 0 && equal(keys[i - 1], keys[i]) ? out[i - 1] : 0);
      };
    });
  }
};

} // namespace cub

#endif
