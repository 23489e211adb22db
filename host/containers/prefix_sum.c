#include "host/containers/prefix_sum.h"

#include "host/runtime/threads.h"

static uint64_t scan(uint64_t *values, size_t begin, size_t end, uint64_t total) {
  for (size_t i = begin; i < end; i++) {
    const uint64_t value = values[i];
    values[i] = total;
    total += value;
  }
  return total;
}

uint64_t gp_prefix_sum(const gpart_context *ctx, uint64_t *values, size_t count) {
  const size_t ranges = (size_t)gp_threads_for(ctx, count / 4);
  if (ranges == 1)
    return scan(values, 0, count, 0);
  uint64_t sums[GP_MAX_THREADS];
#pragma omp parallel for num_threads((int)ranges)
  for (size_t range = 0; range < ranges; range++) {
    const size_t end = gp_range_begin(count, range + 1, ranges);
    uint64_t sum = 0;
    for (size_t i = gp_range_begin(count, range, ranges); i < end; i++)
      sum += values[i];
    sums[range] = sum;
  }
  const uint64_t total = scan(sums, 0, ranges, 0);
#pragma omp parallel for num_threads((int)ranges)
  for (size_t range = 0; range < ranges; range++)
    scan(values, gp_range_begin(count, range, ranges), gp_range_begin(count, range + 1, ranges),
         sums[range]);
  return total;
}
