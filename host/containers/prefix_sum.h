/* Turns counts into the places where each one's items begin, on many threads. */
#ifndef GPART_HOST_CONTAINERS_PREFIX_SUM_H
#define GPART_HOST_CONTAINERS_PREFIX_SUM_H

#include "host/runtime/context.h"

/* Replaces each value by the sum of those before it, and returns the sum of all. */
uint64_t gp_prefix_sum(const gpart_context *ctx, uint64_t *values, size_t count);

#endif
