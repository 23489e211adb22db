/* Opening the emulated CUDA modules that lie beside the test program. */
#ifndef GPART_TESTS_UNIT_EMULATED_H
#define GPART_TESTS_UNIT_EMULATED_H

#include "kernels/open.h"
#include "tests/emulator/emulator.h"

#define EMULATED_MODULE "libgpart-cuda-emulated.so"
#define RACE_HUNTING_MODULE "libgpart-cuda-races.so"

/* Points GPART_CUDA_MODULE at the module, clears the emulator's settings, and returns its counters,
 * zeroed. */
gp_emulator_counters *use_emulator(const char *module);

#endif
