/* One thread's way to add to counters that all threads share. It holds back what it adds to the
 * latest few, so that the threads do not fight over a hub's counter. */
#ifndef GPART_HOST_CONTAINERS_COUNTERS_H
#define GPART_HOST_CONTAINERS_COUNTERS_H

#include "host/runtime/basics.h"

enum { GP_HELD_COUNTERS = 512 };

/* Start one with `gp_counters counters = {.shared = array}`. */
typedef struct {
  uint64_t *shared;
  struct {
    uint32_t index;
    uint64_t count;
  } held[GP_HELD_COUNTERS];
} gp_counters;

static inline void gp_counters_add(gp_counters *counters, uint32_t index, uint64_t count) {
  __typeof__(*counters->held) *held = &counters->held[index % GP_HELD_COUNTERS];
  if (held->index != index) {
    if (held->count > 0)
      __atomic_fetch_add(&counters->shared[held->index], held->count, __ATOMIC_RELAXED);
    __builtin_prefetch(&counters->shared[index], 1);
    held->index = index;
    held->count = 0;
  }
  held->count += count;
}

/* Call it last. */
static inline void gp_counters_flush(const gp_counters *counters) {
  for (int i = 0; i < GP_HELD_COUNTERS; i++)
    if (counters->held[i].count > 0)
      __atomic_fetch_add(&counters->shared[counters->held[i].index], counters->held[i].count,
                         __ATOMIC_RELAXED);
}

#endif
