#include "host/containers/sort.h"

enum { SHORT_ROW = 48, BUCKETS = 256 };

static void insertion_sort(uint64_t *keys, size_t count) {
  for (size_t i = 1; i < count; i++) {
    const uint64_t key = keys[i];
    size_t at = i;
    for (; at > 0 && keys[at - 1] > key; at--)
      keys[at] = keys[at - 1];
    keys[at] = key;
  }
}

/* Orders the keys in place by their eight bits from `shift` up, and says where each bucket ends. */
static void distribute(uint64_t *keys, size_t count, int shift, size_t ends[BUCKETS]) {
  size_t next[BUCKETS] = {0};
  for (size_t i = 0; i < count; i++)
    next[keys[i] >> shift & (BUCKETS - 1)]++;
  for (size_t b = 0, total = 0; b < BUCKETS; b++) {
    ends[b] = total + next[b];
    next[b] = total;
    total = ends[b];
  }
  for (size_t b = 0; b < BUCKETS; b++) {
    while (next[b] < ends[b]) {
      const uint64_t key = keys[next[b]];
      const size_t to = next[key >> shift & (BUCKETS - 1)]++;
      keys[(key >> shift & (BUCKETS - 1)) == b ? to : next[b]] = keys[to];
      keys[to] = key;
    }
  }
}

/* A radix sort from the highest bit that differs. It recurses at most 8 deep. */
static void sort(uint64_t *keys, size_t count) {
  if (count <= SHORT_ROW) {
    insertion_sort(keys, count);
    return;
  }
  uint64_t differing = 0;
  for (size_t i = 1; i < count; i++)
    differing |= keys[i] ^ keys[0];
  if (!differing)
    return;
  size_t ends[BUCKETS];
  distribute(keys, count, differing < BUCKETS ? 0 : 56 - __builtin_clzll(differing), ends);
  for (size_t b = 0, begin = 0; b < BUCKETS; begin = ends[b++])
    sort(keys + begin, ends[b] - begin);
}

size_t gp_sort_distinct(uint64_t *keys, size_t count) {
  sort(keys, count);
  size_t kept = count > 0;
  for (size_t i = 1; i < count; i++)
    if (keys[i] != keys[kept - 1])
      keys[kept++] = keys[i];
  return kept;
}
