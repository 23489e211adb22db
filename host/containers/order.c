#include "host/containers/order.h"

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };

static void sort_by_digit(const uint64_t *keys, unsigned shift, const uint32_t *from, uint32_t *to,
                          uint32_t count) {
  uint32_t starts[DIGITS + 1] = {0};
  for (uint32_t id = 0; id < count; id++)
    starts[(keys[id] >> shift) % DIGITS + 1]++;
  for (uint32_t digit = 1; digit < DIGITS; digit++)
    starts[digit] += starts[digit - 1];
  for (uint32_t i = 0; i < count; i++)
    to[starts[(keys[from[i]] >> shift) % DIGITS]++] = from[i];
}

uint32_t *gp_order_by(gp_scope *scope, const uint64_t *keys, uint32_t count) {
  uint32_t *order = gp_alloc(scope->ctx, count, sizeof *order);
  uint32_t *spare = gp_alloc(scope->ctx, count, sizeof *spare);
  if (!order || !spare) {
    gp_free(scope->ctx, order);
    gp_free(scope->ctx, spare);
    return NULL;
  }
  uint64_t differing = 0;
  for (uint32_t id = 0; id < count; id++) {
    order[id] = id;
    differing |= keys[id] ^ keys[0];
  }
  for (unsigned shift = 0; shift < 64; shift += DIGIT_BITS) {
    if ((differing >> shift) % DIGITS == 0)
      continue;
    uint32_t *sorted = spare;
    sort_by_digit(keys, shift, order, sorted, count);
    spare = order;
    order = sorted;
  }
  gp_free(scope->ctx, spare);
  return gp_scope_keep(scope, order);
}
