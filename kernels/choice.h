/* Where each step of a job runs. The back ends give the same bits, so a job with a GPU leaves to
 * the CPU the steps that are too small to pay for their launches, or too large for its memory. */
#ifndef GPART_KERNELS_CHOICE_H
#define GPART_KERNELS_CHOICE_H

#include "host/runtime/context.h"
#include "kernels/device.h"

typedef enum {
  GP_STEP_BUILD,
  GP_STEP_CLUSTER,
  GP_STEP_CONTRACT,
  GP_STEP_REFINE,
  GP_STEP_COMPONENTS,
  GP_STEP_PRODUCT,
  GP_STEP_EXPAND,
  GP_STEP_KINDS
} gp_step;

typedef enum { GP_ON_GPU, GP_TOO_SMALL, GP_TOO_LARGE, GP_VERDICTS } gp_verdict;

/* What an open GPU has beside it. */
struct gp_host_side {
  gp_device cpu;
  bool all_levels; /* none is too small */
  uint32_t steps[GP_STEP_KINDS][GP_VERDICTS];
};

/* Whether GPART_DEVICE_LEVELS=all asks for the GPU, however small the work. */
bool gp_wants_all_levels(void);

/* The bytes that a step may still take: all there are on the CPU. */
uint64_t gp_device_room(gp_device *device);
/* The CPU that stands beside a device, which may be the device itself. */
gp_device *gp_device_cpu(gp_device *device);
bool gp_is_small_level(const gp_device *device, const gp_csr *graph);

/* Chooses the job's device or its CPU for a step that takes so many more bytes, and counts it. */
gp_device *gp_device_for(gp_device *device, gp_step step, bool small, uint64_t bytes);

/* How many steps got this verdict. */
uint32_t gp_count_steps(const gp_device *device, gp_verdict verdict);

#endif
