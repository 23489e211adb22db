#include "host/threads.h"

#include <omp.h>

int gp_usable_threads(void) {
  const int threads = omp_get_max_threads();
  return threads < GP_MAX_THREADS ? threads : GP_MAX_THREADS;
}
