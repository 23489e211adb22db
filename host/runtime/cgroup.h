/* The limits of this process's control groups, version 1 or 2: the tightest on the way up to the
 * root, or infinity. `root` goes before /proc and /sys; it is empty but in tests. */
#ifndef GPART_HOST_RUNTIME_CGROUP_H
#define GPART_HOST_RUNTIME_CGROUP_H

double gp_cgroup_memory(const char *root);
double gp_cgroup_cpus(const char *root);

#endif
