/* Control group limits, read from trees laid out as the kernel's documentation describes. */
#include "host/runtime/cgroup.h"

#include <ftw.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include <cmocka.h>

static char root[32];

static int set_up(void **state) {
  (void)state;
  strcpy(root, "/tmp/gpart-cgroup-XXXXXX");
  return mkdtemp(root) == NULL;
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place) {
  (void)about, (void)kind, (void)place;
  return remove(path);
}

static int tear_down(void **state) {
  (void)state;
  return nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void put(const char *name, const char *text) {
  char path[256];
  snprintf(path, sizeof path, "%s/%s", root, name);
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    mkdir(path, 0700);
    *slash = '/';
  }
  FILE *file = fopen(path, "w");
  assert_non_null(file);
  fputs(text, file);
  fclose(file);
}

static void version_2_takes_the_tightest_limit_on_the_way_up(void **state) {
  (void)state;
  put("proc/self/cgroup", "0::/job/step\n");
  put("sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
  put("sys/fs/cgroup/job/cpu.max", "250000 100000\n");
  put("sys/fs/cgroup/job/step/memory.max", "4096\n");
  put("sys/fs/cgroup/memory.max", "8192\n");
  assert_true(gp_cgroup_cpus(root) == 2.5);
  assert_true(gp_cgroup_memory(root) == 4096);
}

static void version_1_has_a_tree_for_each_controller(void **state) {
  (void)state;
  put("proc/self/cgroup", "3:cpuset:/other\n2:cpu,cpuacct:/job\n1:memory:/\n");
  put("sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "1000\n");
  put("sys/fs/cgroup/cpu/other/cpu.cfs_period_us", "100000\n");
  put("sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "300000\n");
  put("sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "100000\n");
  put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  assert_true(gp_cgroup_cpus(root) == 3);
  assert_true(isinf(gp_cgroup_memory(root)));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup_teardown(version_2_takes_the_tightest_limit_on_the_way_up, set_up,
                                      tear_down),
      cmocka_unit_test_setup_teardown(version_1_has_a_tree_for_each_controller, set_up, tear_down),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
