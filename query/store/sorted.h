/* Searches in ascending columns of ids. They stay within bounds whatever the columns hold. */
#ifndef GPART_QUERY_STORE_SORTED_H
#define GPART_QUERY_STORE_SORTED_H

#include "host/containers/triple_set.h"

/* A radix directory divides the ids from `base` on into `count` buckets of 2^shift ids. It has
 * count + 1 entries: the row at which each bucket begins, and then the column's length. */
typedef struct {
  uint32_t base, shift, count;
} gp_radix;

/* At most `most` + 2 buckets for the ids from `least` to `greatest`. */
static inline gp_radix gp_radix_for(uint32_t least, uint32_t greatest, uint32_t most) {
  gp_radix radix = {.base = least};
  while (radix.shift < 31 && (greatest - least) >> radix.shift > most)
    radix.shift++;
  radix.count = ((greatest - least) >> radix.shift) + 1;
  return radix;
}

static inline void gp_radix_fill(gp_radix radix, const uint32_t *column, uint32_t rows,
                                 uint32_t *starts) {
  uint64_t next = 0;
  for (uint32_t row = 0; row < rows; row++)
    while (next <= (column[row] - radix.base) >> radix.shift)
      starts[next++] = row;
  while (next <= radix.count)
    starts[next++] = rows;
}

/* The rows between two neighbouring entries, or none if those are not rows. */
static inline gp_run gp_rows_between(const uint32_t *starts, uint64_t rows) {
  const gp_run run = {starts[0], starts[1]};
  return run.begin <= run.end && run.end <= rows ? run : (gp_run){0, 0};
}

static inline gp_run gp_radix_bucket(gp_radix radix, const uint32_t *starts, uint64_t rows,
                                     uint32_t id) {
  const uint32_t bucket = (id - radix.base) >> radix.shift;
  return bucket < radix.count ? gp_rows_between(starts + bucket, rows) : (gp_run){0, 0};
}

/* The first row of the run whose id is not below `id`, or its end. It does not branch on ids. */
static inline uint64_t gp_lower_bound(const uint32_t *column, gp_run run, uint32_t id) {
  uint64_t at = run.begin, count = run.end - run.begin;
  for (; count > 1; count -= count / 2)
    at += column[at + count / 2 - 1] < id ? count / 2 : 0;
  return at + (count == 1 && column[at] < id);
}

/* The rows of the run that have `id`, which is not GP_NONE. */
static inline gp_run gp_narrow(const uint32_t *column, gp_run run, uint32_t id) {
  if (run.begin < run.end && column[run.begin] != id)
    run.begin = gp_lower_bound(column, run, id);
  if (run.begin == run.end || column[run.begin] != id)
    return (gp_run){0, 0};
  if (column[run.end - 1] != id)
    run.end = gp_lower_bound(column, run, id + 1);
  return run;
}

#endif
