#include "host/containers/triple_set.h"

#include "host/runtime/memory.h"

enum { LONGEST_RUN_BYTES = 20 };

static void put_number(gp_triple_set *set, uint64_t number) {
  for (; number >= 0x80; number >>= 7)
    set->bytes[set->length++] = (uint8_t)(number | 0x80);
  set->bytes[set->length++] = (uint8_t)number;
}

static uint64_t take_number(gp_runs *runs) {
  uint64_t number = 0;
  for (unsigned shift = 0;; shift += 7) {
    const uint8_t byte = runs->set->bytes[runs->position++];
    number |= (uint64_t)(byte & 0x7F) << shift;
    if (byte < 0x80)
      return number;
  }
}

bool gp_triple_set_append(gpart_context *ctx, gp_triple_set *set, uint64_t begin, uint64_t end) {
  GP_ASSERT(begin <= end && (begin == end || set->last.end <= begin));
  if (begin == end)
    return true;
  if (set->count == 0) {
    set->last.begin = begin;
  } else if (begin != set->last.end) {
    if (!gp_reserve(ctx, &set->bytes, &set->capacity, set->length + LONGEST_RUN_BYTES, 1))
      return false;
    put_number(set, set->last.begin - set->encoded_end);
    put_number(set, set->last.end - set->last.begin);
    set->encoded_end = set->last.end;
    set->last.begin = begin;
  }
  set->last.end = end;
  set->count += end - begin;
  return true;
}

bool gp_triple_set_from_bits(gpart_context *ctx, gp_triple_set *set, const uint64_t *bits,
                             uint64_t words) {
  GP_ASSERT(set->count == 0);
  for (uint64_t w = 0; w < words; w++) {
    for (uint64_t word = bits[w]; word != 0;) {
      const uint64_t carried = word + (word & -word); /* the carry ends just past the lowest run */
      const uint64_t begin = (uint64_t)__builtin_ctzll(word);
      const uint64_t end = carried ? (uint64_t)__builtin_ctzll(carried) : 64;
      if (!gp_triple_set_append(ctx, set, w * 64 + begin, w * 64 + end))
        return false;
      word &= carried;
    }
  }
  return true;
}

void gp_triple_set_free(gpart_context *ctx, gp_triple_set *set) {
  gp_free(ctx, set->bytes);
  *set = (gp_triple_set){0};
}

bool gp_runs_next(gp_runs *runs) {
  if (runs->run.end == runs->set->last.end)
    return false;
  if (runs->position == runs->set->length) {
    runs->run = runs->set->last;
  } else {
    runs->run.begin = runs->run.end + take_number(runs);
    runs->run.end = runs->run.begin + take_number(runs);
  }
  return true;
}
