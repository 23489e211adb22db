/* A module from a later gpart, of which nothing but the number may be read. */
#include "kernels/module.h"

GPART_API const gp_module gpart_device_module = {.interface = GP_DEVICE_INTERFACE + 1};
