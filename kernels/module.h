/* What a device module exports. Valid as C and as C++. */
#ifndef GPART_KERNELS_MODULE_H
#define GPART_KERNELS_MODULE_H

#include "kernels/device.h"

#define GP_MODULE_SYMBOL "gpart_device_module"

/* Why a device cannot be had, in words for the user. */
typedef struct {
  char text[1024];
} gp_cause;

typedef struct {
  int interface; /* GP_DEVICE_INTERFACE; the first member in every version */
  /* The number of devices, or 0 with the cause. */
  int (*count)(gp_cause *cause);
  /* Fills in the back end's members of `device`, or returns false with the cause. */
  bool (*open)(int ordinal, gp_device *device, gp_cause *cause);
} gp_module;

#endif
