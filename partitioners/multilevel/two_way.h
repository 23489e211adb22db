/* Bisecting a small host graph: greedy growing, and the local search of "A Linear-Time Heuristic
 * for Improving Network Partitions" (Fiduccia, Mattheyses). */
#ifndef GPART_PARTITIONERS_MULTILEVEL_TWO_WAY_H
#define GPART_PARTITIONERS_MULTILEVEL_TWO_WAY_H

#include "host/runtime/context.h"
#include "kernels/device.h"

typedef struct {
  uint64_t shares[2]; /* what each side should weigh */
  uint64_t limits[2]; /* and may */
} gp_sides;

/* Writes the best of `tries` grown and improved bisections to `sides`. */
gp_partition_state gp_two_way_start(gpart_context *ctx, const gp_csr *graph, const gp_sides *wanted,
                                    uint32_t tries, uint64_t seed, uint32_t *sides);
gp_partition_state gp_two_way_improve(gpart_context *ctx, const gp_csr *graph,
                                      const gp_sides *wanted, uint32_t *sides);

#endif
