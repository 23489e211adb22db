#include "kernels/choice.h"

#include <stdlib.h>
#include <string.h>

/* Arrays are padded, and a pool takes memory from the driver in large pieces. */
enum { SMALL_ARRAYS_BYTES = 32 << 10, POOL_SLACK_BYTES = 32 << 20 };

/* A level under this size is left to the CPU. A vertex costs a round as much as many arcs do. */
enum { SMALL_LEVEL_ARCS = 1000000, ARCS_PER_VERTEX = 32 };

bool gp_wants_all_levels(void) {
  const char *levels = getenv("GPART_DEVICE_LEVELS");
  return levels && strcmp(levels, "all") == 0;
}

uint64_t gp_device_room(gp_device *device) {
  if (!device->host_side)
    return UINT64_MAX;
  const uint64_t room = device->exhausted ? 0 : device->room(device);
  const uint64_t slack =
      SMALL_ARRAYS_BYTES + (room / 16 < POOL_SLACK_BYTES ? room / 16 : POOL_SLACK_BYTES);
  return room > slack ? room - slack : 0;
}

gp_device *gp_device_cpu(gp_device *device) {
  return device->host_side ? &device->host_side->cpu : device;
}

bool gp_is_small_level(const gp_device *device, const gp_csr *graph) {
  return device->host_side && !device->host_side->all_levels &&
         (uint64_t)graph->vertex_count * ARCS_PER_VERTEX + graph->arc_count < SMALL_LEVEL_ARCS;
}

gp_device *gp_device_for(gp_device *device, gp_step step, bool small, uint64_t bytes) {
  if (!device->host_side)
    return device;
  const gp_verdict verdict = small                            ? GP_TOO_SMALL
                             : bytes < gp_device_room(device) ? GP_ON_GPU
                                                              : GP_TOO_LARGE;
  device->host_side->steps[step][verdict] += !gp_status(device->ctx);
  return verdict == GP_ON_GPU ? device : &device->host_side->cpu;
}

uint32_t gp_count_steps(const gp_device *device, gp_verdict verdict) {
  uint32_t count = 0;
  for (int step = 0; device->host_side && step < GP_STEP_KINDS; step++)
    count += device->host_side->steps[step][verdict];
  return count;
}
