/* How many threads a job may use, and how work is split among them. */
#ifndef GPART_HOST_RUNTIME_THREADS_H
#define GPART_HOST_RUNTIME_THREADS_H

#include "host/runtime/context.h"

int gp_usable_threads(void);

/* Threads for a loop of `steps` cheap steps: a short loop is faster on one. */
static inline int gp_threads_for(const gpart_context *ctx, uint64_t steps) {
  const uint64_t useful = steps / 4096 + 1;
  return useful < (uint64_t)ctx->threads ? (int)useful : ctx->threads;
}

/* Where range `index` of `ranges` equal ranges of [0, count) begins. */
static inline uint64_t gp_range_begin(uint64_t count, uint64_t index, uint64_t ranges) {
  GP_ASSERT(ranges > 0 && index <= ranges);
  return count / ranges * index + count % ranges * index / ranges;
}

#endif
