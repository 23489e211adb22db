/* primitives.cu with a planted fault: its sorts tell CUB to pass over the lowest bit of the keys.
 */
#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_reduce.cuh>
#include <cub/device/device_scan.cuh>

#define SortPairs(scratch, bytes, keys, values, count, first_bit, ...) \
  SortPairs(scratch, bytes, keys, values, count, (first_bit) + 1, __VA_ARGS__)

#include "kernels/cuda/primitives.cu"
