#include "kernels/cpu/tally.h"

bool gp_tally_grow(gpart_context *ctx, gp_tally *tally, uint64_t capacity) {
  gp_free(ctx, tally->slots);
  tally->slots = gp_alloc(ctx, capacity + 1, sizeof *tally->slots + sizeof *tally->used);
  tally->capacity = tally->slots ? capacity : 0;
  if (!tally->slots)
    return false;
  tally->used = (uint32_t *)(tally->slots + capacity);
  for (uint64_t i = 0; i < capacity; i++)
    tally->slots[i] = (gp_tally_slot){.key = GP_NONE};
  return true;
}

void gp_tally_free(gpart_context *ctx, gp_tally *tally) {
  gp_free(ctx, tally->slots);
  *tally = (gp_tally){0};
}
