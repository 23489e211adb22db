#include "tests/unit/emulated.h"

#include <dlfcn.h>
#include <limits.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

gp_emulator_counters *use_emulator(const char *module) {
#ifdef GPART_NO_RACE_HUNT
  if (strcmp(module, RACE_HUNTING_MODULE) == 0)
    skip();
#endif
  char path[2 * PATH_MAX];
  assert_non_null(realpath("/proc/self/exe", path));
  (void)snprintf(strrchr(path, '/') + 1, PATH_MAX, "%s", module);
  setenv("GPART_CUDA_MODULE", path, 1);
  unsetenv("GPART_EMULATOR_SEED");
  unsetenv("GPART_EMULATOR_MEMORY");
  unsetenv("GPART_EMULATOR_PROCESSORS");
  unsetenv("GPART_EMULATOR_DEVICES");
  unsetenv("GPART_EMULATOR_CUSPARSE");
  unsetenv("GPART_EMULATOR_DRIVER");
  void *handle = dlopen(path, RTLD_NOW | RTLD_NODELETE);
  assert_non_null(handle);
  gp_emulator_counters *counters = dlsym(handle, GP_EMULATOR_COUNTERS_SYMBOL);
  assert_non_null(counters);
  dlclose(handle);
  *counters = (gp_emulator_counters){.live_bytes = counters->live_bytes};
  return counters;
}
