/* Balanced k-medoids clustering of the coarsest graph, on the host (Algorithm 2). */
#ifndef GPART_PARTITIONERS_MULTILEVEL_BKMC_H
#define GPART_PARTITIONERS_MULTILEVEL_BKMC_H

#include "host/runtime/context.h"
#include "kernels/device.h"

/* The graph's rows must be sorted. A vertex that fits nowhere goes to the lightest part. */
gpart_status gp_bkmc(gpart_context *ctx, const gp_csr *graph, uint32_t k, uint64_t limit,
                     uint32_t *parts);

#endif
