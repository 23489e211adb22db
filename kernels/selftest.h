/* Checks a device against the CPU back end. */
#ifndef GPART_KERNELS_SELFTEST_H
#define GPART_KERNELS_SELFTEST_H

#include "host/runtime/context.h"
#include "kernels/device.h"

/* Runs every operation on the open `device` and on the CPU, on generated graphs of several
 * topologies, and compares the bits. The first difference fails with GPART_BAD_INPUT and names the
 * operation and the graph. `comparisons` receives the number of results that were equal. */
gpart_status gp_selftest(gpart_context *ctx, gp_device *device, uint64_t *comparisons);

/* Whether the graphs include large ones: on a real GPU, or if GPART_SELFTEST_GRAPHS is "all". */
bool gp_selftest_takes_large_graphs(const gp_device *device);

#endif
