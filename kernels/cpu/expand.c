/* Counting the cut, and the frontier expansion. */
#include "host/model/graph.h"
#include "kernels/cpu/operations.h"
#include "kernels/cpu/rows.h"

#include <string.h>

enum { RANGES_PER_THREAD = 8, WORDS_PER_TASK = 1024 };

static void count_range(const gp_device_triples *triples, const uint32_t *owners,
                        gp_row_range subjects, uint64_t *counts) {
  const gp_link_rule rule = triples->rule;
  for (uint32_t s = subjects.begin; s < subjects.end; s++)
    for (uint64_t t = triples->offsets[s], end = triples->offsets[s + 1]; t < end; t++) {
      const size_t predicate = triples->predicates[t];
      const bool link = gp_is_link(rule, (uint32_t)predicate, triples->objects[t]);
      counts[2 * predicate] += link;
      counts[2 * predicate + 1] += link & (owners[triples->objects[t]] != owners[s]);
    }
}

void gp_cpu_count_links(gp_device *device, const gp_device_triples *triples, const uint32_t *owners,
                        uint64_t *counts) {
  if (gp_status(device->ctx))
    return;
  const size_t length = 2 * (size_t)triples->predicate_count, stride = length + 16;
  const int ranges = gp_threads_for(device->ctx, triples->triple_count);
  uint64_t *partial = gp_alloc_zeroed(device->ctx, stride * ranges, sizeof *partial);
  if (!partial)
    return;
#pragma omp parallel for num_threads(ranges)
  for (int i = 0; i < ranges; i++)
    count_range(triples, owners, gp_row_range_of(triples->offsets, triples->term_count, i, ranges),
                partial + stride * i);
  for (size_t j = 0; j < length; j++) {
    counts[j] = 0;
    for (int i = 0; i < ranges; i++)
      counts[j] += partial[stride * i + j];
  }
  gp_free(device->ctx, partial);
}

void gp_cpu_seed_masks(gp_device *device, const uint32_t *owners, uint32_t term_count,
                       uint32_t first_part, uint64_t *masks) {
  if (gp_status(device->ctx))
    return;
#pragma omp parallel for num_threads(gp_threads_for(device->ctx, term_count / 4))
  for (uint32_t term = 0; term < term_count; term++) {
    const uint32_t bit = owners[term] - first_part;
    masks[term] = (uint64_t)(bit < 64) << (bit % 64);
  }
}

/* Most bits are set already, and a load is far cheaper than a locked write to a hub's mask. */
static inline void add_bits(uint64_t *mask, uint64_t bits) {
  if (bits & ~__atomic_load_n(mask, __ATOMIC_RELAXED))
    __atomic_fetch_or(mask, bits, __ATOMIC_RELAXED);
}

void gp_cpu_hop(gp_device *device, const gp_device_triples *triples, unsigned direction,
                const uint64_t *reached, uint64_t *next) {
  device->ops->copy(device, next, reached, triples->term_count * sizeof *next);
  if (gp_status(device->ctx))
    return;
  const gp_link_rule rule = triples->rule;
  const int threads = gp_threads_for(device->ctx, triples->triple_count);
  const int ranges = threads * RANGES_PER_THREAD;
#pragma omp parallel for num_threads(threads) schedule(dynamic)
  for (int i = 0; i < ranges; i++) {
    const gp_row_range subjects = gp_row_range_of(triples->offsets, triples->term_count, i, ranges);
    for (uint32_t s = subjects.begin; s < subjects.end; s++) {
      const uint64_t pushed = direction & GP_FORWARD ? reached[s] : 0;
      if (pushed == 0 && !(direction & GP_REVERSE))
        continue;
      uint64_t pulled = 0;
      for (uint64_t t = triples->offsets[s], end = triples->offsets[s + 1]; t < end; t++) {
        const uint32_t object = triples->objects[t];
        if (!gp_is_link(rule, triples->predicates[t], object))
          continue;
        add_bits(&next[object], pushed);
        pulled |= (direction & GP_REVERSE) && !gp_is_hub(rule, object) ? reached[object] : 0;
      }
      add_bits(&next[s], pulled);
    }
  }
}

/* A term waits in the ring at most once, and returns to it only when it has gained a bit. */
void gp_cpu_close_forward(gp_device *device, const gp_device_triples *triples, uint64_t *masks) {
  if (gp_status(device->ctx))
    return;
  const uint64_t size = (uint64_t)triples->term_count + 1;
  gp_scope scope = {.ctx = device->ctx};
  uint32_t *ring = gp_scope_alloc(&scope, size, sizeof *ring);
  bool *waiting = gp_scope_alloc(&scope, size, sizeof *waiting);
  uint64_t head = 0, tail = 0;
  for (uint32_t term = 0; ring && waiting && term < triples->term_count; term++) {
    waiting[term] = (masks[term] != 0) & (triples->offsets[term + 1] > triples->offsets[term]);
    ring[tail] = term;
    tail += waiting[term];
  }
  for (const gp_link_rule rule = triples->rule; head != tail;
       head = head + 1 < size ? head + 1 : 0) {
    const uint32_t s = ring[head];
    const uint64_t mask = masks[s];
    GP_ASSERT(waiting[s]);
    waiting[s] = false;
    for (uint64_t t = triples->offsets[s], end = triples->offsets[s + 1]; t < end; t++) {
      const uint32_t object = triples->objects[t];
      if (!gp_is_link(rule, triples->predicates[t], object) || !(mask & ~masks[object]))
        continue;
      masks[object] |= mask;
      if (!waiting[object]) {
        waiting[object] = true;
        ring[tail] = object;
        tail = tail + 1 < size ? tail + 1 : 0;
      }
    }
  }
  gp_scope_close(&scope);
}

void gp_cpu_join_masks(gp_device *device, uint64_t *masks, const uint64_t *more,
                       uint32_t term_count) {
  if (gp_status(device->ctx))
    return;
#pragma omp parallel for num_threads(gp_threads_for(device->ctx, term_count / 4))
  for (uint32_t term = 0; term < term_count; term++)
    masks[term] |= more[term];
}

typedef struct {
  const uint64_t *attributes, *forward, *reverse;
} stored_masks;

/* Sets `columns[part]` to the parts' words for triples [first, end), which span at most a word. */
static void mark_word(const gp_device_triples *triples, stored_masks masks, uint64_t first,
                      uint64_t end, uint32_t *subject, uint64_t columns[64]) {
  uint32_t s = *subject;
  uint64_t run_mask = 0, run_bits = 0; /* neighbouring triples are mostly in the same parts */
  for (uint64_t t = first; t < end; t++) {
    while (triples->offsets[s + 1] <= t)
      s++;
    const uint32_t object = triples->objects[t];
    const uint64_t as_link =
        (masks.forward ? masks.forward[s] : 0) | (masks.reverse ? masks.reverse[object] : 0);
    const uint64_t as_attribute = masks.attributes[s];
    const uint64_t mask = gp_is_link(triples->rule, triples->predicates[t], object) &&
                                  !gp_is_hub(triples->rule, object)
                              ? as_link
                              : as_attribute;
    if (mask != run_mask) {
      for (; run_mask; run_mask &= run_mask - 1)
        columns[__builtin_ctzll(run_mask)] |= run_bits;
      run_mask = mask;
      run_bits = 0;
    }
    run_bits |= (uint64_t)1 << (t - first);
  }
  for (; run_mask; run_mask &= run_mask - 1)
    columns[__builtin_ctzll(run_mask)] |= run_bits;
  *subject = s;
}

void gp_cpu_mark_stored(gp_device *device, const gp_device_triples *triples,
                        const uint64_t *attributes, const uint64_t *forward,
                        const uint64_t *reverse, uint32_t part_count, uint64_t *bitmaps) {
  GP_ASSERT(part_count <= 64);
  if (gp_status(device->ctx))
    return;
  const uint64_t count = triples->triple_count, words = count / 64 + 1;
#pragma omp parallel for num_threads(gp_threads_for(device->ctx, count)) schedule(dynamic)
  for (uint64_t task = 0; task < words; task += WORDS_PER_TASK) {
    uint32_t subject = gp_row_of(triples->offsets, triples->term_count, 0, task * 64);
    for (uint64_t w = task; w < words && w < task + WORDS_PER_TASK; w++) {
      uint64_t columns[64] = {0};
      mark_word(triples, (stored_masks){attributes, forward, reverse}, w * 64,
                w + 1 < words ? w * 64 + 64 : count, &subject, columns);
      for (uint32_t part = 0; part < part_count; part++)
        bitmaps[part * words + w] = columns[part];
    }
  }
}

/* A task has whole words of the bitmaps to itself. */
void gp_cpu_walk(gp_device *device, const gp_device_triples *triples, uint32_t predicate,
                 bool reverse, const uint64_t *from, uint64_t *to, uint64_t *bitmaps) {
  if (gp_status(device->ctx))
    return;
  memset(to, 0, triples->term_count * sizeof *to);
  const uint64_t count = triples->triple_count, words = count / 64 + 1,
                 span = 64ULL * WORDS_PER_TASK;
#pragma omp parallel for num_threads(gp_threads_for(device->ctx, count / 4)) schedule(dynamic)
  for (uint64_t task = 0; task < count; task += span) {
    uint32_t subject = 0;
    for (uint64_t t = task, end = task + span < count ? task + span : count; t < end; t++) {
      if (triples->predicates[t] != predicate && predicate != GP_NONE)
        continue;
      if (reverse && gp_enters_hub(triples->rule, triples->predicates[t], triples->objects[t]))
        continue;
      subject = gp_row_of(triples->offsets, triples->term_count, subject, t);
      uint64_t parts = from[reverse ? triples->objects[t] : subject];
      add_bits(&to[reverse ? subject : triples->objects[t]], parts);
      for (; parts; parts &= parts - 1)
        bitmaps[(uint64_t)__builtin_ctzll(parts) * words + t / 64] |= 1ULL << t % 64;
    }
  }
}
