#include "host/runtime/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The number at `index` in a file. Infinity if there is none, or it says "max" or -1. */
static double number_in(const char *folder, const char *name, int index) {
  char path[2 * PATH_MAX], line[128] = "";
  snprintf(path, sizeof path, "%s/%s", folder, name);
  FILE *file = fopen(path, "re");
  if (!file)
    return INFINITY;
  char *at = fgets(line, sizeof line, file);
  fclose(file);
  long long number = 0;
  for (; at && index >= 0; index--)
    number = strtoll(at, &at, 10);
  return number > 0 ? (double)number : INFINITY;
}

static double memory_of(const char *folder, bool unified) {
  return number_in(folder, unified ? "memory.max" : "memory.limit_in_bytes", 0);
}

static double cpus_of(const char *folder, bool unified) {
  const double quota = number_in(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", 0);
  const double period =
      isinf(quota) ? 1 : number_in(folder, unified ? "cpu.max" : "cpu.cfs_period_us", unified);
  return isinf(period) ? INFINITY : quota / period;
}

static bool lists(const char *controllers, const char *wanted) {
  for (const char *at = controllers; *at; at += strspn(at, ",")) {
    const size_t length = strcspn(at, ",");
    if (length == strlen(wanted) && strncmp(at, wanted, length) == 0)
      return true;
    at += length;
  }
  return false;
}

/* Each line of /proc/self/cgroup is NUMBER:CONTROLLERS:PATH, with no controllers in version 2. */
static double tightest(const char *root, const char *controller,
                       double (*limit_of)(const char *, bool)) {
  char line[PATH_MAX], folder[2 * PATH_MAX - 64];
  snprintf(folder, sizeof folder, "%s/proc/self/cgroup", root);
  FILE *file = fopen(folder, "re");
  double limit = INFINITY;
  while (file && fgets(line, sizeof line, file)) {
    char *rest = line;
    strsep(&rest, ":");
    const char *controllers = strsep(&rest, ":");
    char *path = strsep(&rest, "\n");
    if (!path || (*controllers && !lists(controllers, controller)))
      continue;
    for (char *end = path + strlen(path); end; end = strrchr(path, '/')) {
      *end = '\0';
      snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, *controllers ? controller : "",
               path);
      limit = fmin(limit, limit_of(folder, !*controllers));
    }
  }
  if (file)
    fclose(file);
  return limit;
}

double gp_cgroup_memory(const char *root) {
  return tightest(root, "memory", memory_of);
}

double gp_cgroup_cpus(const char *root) {
  return tightest(root, "cpu", cpus_of);
}
