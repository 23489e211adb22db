/* Recursive multilevel bisection of the coarsest graph, on the host. */
#ifndef GPART_PARTITIONERS_MULTILEVEL_BISECT_H
#define GPART_PARTITIONERS_MULTILEVEL_BISECT_H

#include "host/runtime/context.h"
#include "kernels/device.h"

typedef struct {
  uint32_t k;
  uint64_t limit;
  uint32_t attempts; /* at each bisection, of which the best is kept */
  uint64_t seed;
} gp_bisecting;

/* The graph's rows must be sorted. The parts may come out a little overweight. */
gpart_status gp_bisect_recursively(gpart_context *ctx, const gp_csr *graph,
                                   const gp_bisecting *bisecting, uint32_t *parts);

#endif
