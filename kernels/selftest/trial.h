/* A trial runs one script twice: the CPU's results are recorded, and the device's compared. */
#ifndef GPART_KERNELS_SELFTEST_TRIAL_H
#define GPART_KERNELS_SELFTEST_TRIAL_H

#include "kernels/selftest/sample.h"

enum { GP_TRIAL_ARRAYS = 96 };

typedef struct {
  gpart_context *ctx;
  const char *name; /* of the graph */
  uint64_t seed;

  gp_device *device;
  bool comparing;
  char *record;
  size_t record_capacity, position;
  uint64_t comparisons;

  /* What a run of the script holds until gp_trial_release(). */
  gp_scope scope;
  const void *arrays[GP_TRIAL_ARRAYS];
  int array_count;
} gp_trial;

/* A device array, with the contents of `host` unless that is NULL. */
void *gp_trial_array(gp_trial *trial, const void *host, uint64_t bytes);
/* A device array of seeded numbers below `bound`. */
uint32_t *gp_trial_random(gp_trial *trial, uint64_t seed, uint32_t count, uint32_t bound);
gp_device_triples gp_trial_triples(gp_trial *trial, const gp_sample *sample);
/* Takes over the arrays of a graph. */
void gp_trial_keep(gp_trial *trial, const gp_csr *graph);
void gp_trial_release(gp_trial *trial);

/* Record or compare a result of `operation`: in host memory, on the device, or a graph's arcs. */
void gp_trial_value(gp_trial *trial, const char *operation, const void *host, uint64_t bytes);
void gp_trial_result(gp_trial *trial, const char *operation, const void *array, uint64_t bytes);
void gp_trial_arcs(gp_trial *trial, const char *operation, const gp_csr *graph);

/* The script: every operation on one sample. `heavy` makes the weights too large for 32 bits. */
void gp_trial_run(gp_trial *trial, const gp_sample *sample, uint32_t k, bool heavy);
/* The short script, for large samples: every operation, and no variations. */
void gp_trial_run_short(gp_trial *trial, const gp_sample *sample, uint32_t k, bool heavy);
/* A script of copies, longer than a back end's staging buffers. */
void gp_trial_copy(gp_trial *trial);

#endif
