/* Choosing and opening a device. */
#ifndef GPART_KERNELS_OPEN_H
#define GPART_KERNELS_OPEN_H

#include "host/runtime/context.h"
#include "kernels/device.h"
#include "kernels/module.h"

/* Opens a CUDA ordinal, GP_DEVICE_CPU or GP_DEVICE_AUTO. `auto` says in a note what it took and
 * why. An ordinal that cannot be had fails with its cause, and never falls back. */
gpart_status gp_device_open(gpart_context *ctx, int choice, gp_device *device);

typedef struct {
  gpart_context *ctx;
  int choice;
  gp_device *device;
  const gp_module *module;
  int ordinal;
  gp_cause cause;
  bool threaded;
  pthread_t thread;
} gp_opening;

/* The same in two halves, between which the input is read. Call the second even after a failure;
 * `auto` then keeps a small graph on the CPU. */
gpart_status gp_device_open_begin(gpart_context *ctx, int choice, gp_device *device,
                                  gp_opening *opening);
gpart_status gp_device_open_end(gp_opening *opening, uint64_t triples);

typedef struct {
  int ordinal;
  char name[320];
  uint64_t free_bytes, total_bytes;
  bool usable;
  gp_cause cause; /* if it is not usable */
} gp_device_info;

/* Describes the first `capacity` CUDA devices, and returns how many it described. With none it
 * gives the cause, which is not a failure. */
int gp_device_list(gpart_context *ctx, gp_device_info *devices, int capacity, gp_cause *cause);

/* Accepts a device that is all zero, or that failed to open. */
void gp_device_close(gp_device *device);

#endif
