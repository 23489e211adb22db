/* The OpenMP back end. */
#ifndef GPART_KERNELS_CPU_CPU_H
#define GPART_KERNELS_CPU_CPU_H

#include "host/runtime/context.h"
#include "kernels/device.h"

/* Cannot fail, and needs no closing. Its device pointers are host pointers. */
void gp_cpu_open(gpart_context *ctx, gp_device *device);

#endif
