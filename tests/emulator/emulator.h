/* What a test can ask of the emulated module. Valid as C and as C++.
 *
 * These variables are read whenever a device is opened:
 *   GPART_EMULATOR_SEED        the order of blocks, warps and lanes (1)
 *   GPART_EMULATOR_MEMORY      the device's bytes (4 GiB)
 *   GPART_EMULATOR_PROCESSORS  its multiprocessors, which bound the grids (1)
 *   GPART_EMULATOR_DEVICES     how many devices there are (1)
 *   GPART_EMULATOR_HIDDEN      bytes that look free and cannot be had, as if another job took them
 *   GPART_EMULATOR_POOLS       0 if it has no memory pools (1)
 *   GPART_EMULATOR_DRIVER      the CUDA version of its driver, as 12040 (the runtime's)
 *   GPART_EMULATOR_CUSPARSE    0 if cuSPARSE cannot be started, 2 if its products fail (1)
 * GPART_EMULATOR_COUNTS names a file for the interpreter's counts of each kernel.
 * A fault is printed, and ends the process with GP_EMULATOR_FAULT. */
#ifndef GPART_TESTS_EMULATOR_EMULATOR_H
#define GPART_TESTS_EMULATOR_EMULATOR_H

#include <stdint.h>

enum { GP_EMULATOR_FAULT = 70 };

/* A test may zero any of them. Kernels run, and are counted, when the host waits for them. */
typedef struct {
  uint64_t launches; /* a call of CUB counts as one */
  uint64_t synchronisations;
  uint64_t allocations;
  uint64_t bytes_to_device, bytes_to_host;
  uint64_t moved_sectors; /* of 32 bytes, by fills and by copies within the device */
  uint64_t live_bytes, peak_bytes;
  uint64_t failing_allocation; /* set by a test: the one that brings `allocations` to this fails */
  uint64_t failing_retries;    /* and so many after it */

  /* Only in the race-hunting build. */
  uint64_t busiest_thread; /* the most accesses to device memory by one thread of one launch */
  uint64_t hottest_atomic; /* the most atomics on one word of device memory in one launch */
} gp_emulator_counters;

#define GP_EMULATOR_COUNTERS_SYMBOL "gpart_emulator_counters"

#endif
