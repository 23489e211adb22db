#include "host/runtime/threads.h"

#include "host/runtime/cgroup.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

/* OpenMP knows the affinity mask and OMP_NUM_THREADS, but not the quota. */
int gp_usable_threads(void) {
  const char *asked = getenv("OMP_NUM_THREADS");
  const double quota = asked && asked[0] ? INFINITY : fmax(1, ceil(gp_cgroup_cpus("")));
  return (int)fmin(fmin(omp_get_max_threads(), quota), GP_MAX_THREADS);
}
