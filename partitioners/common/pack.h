/* Packing weighted items into parts, with no regard for the cut. */
#ifndef GPART_PARTITIONERS_COMMON_PACK_H
#define GPART_PARTITIONERS_COMMON_PACK_H

#include "host/runtime/context.h"

typedef struct {
  const uint64_t *weights;
  uint32_t count;
  uint32_t k;
  uint64_t limit;        /* for the weight of a part */
  uint64_t total_weight; /* it may include small items that are not listed */
} gp_packing;

/* The heaviest that one of k parts may be. It is never below the mean rounded up. */
uint64_t gp_part_limit(uint64_t total_weight, uint32_t k, double imbalance);

/* The weight up to which an item is small: the lightest part has room for it, whatever came
 * before. */
uint64_t gp_always_fits(const gp_packing *packing);

/* Gives each item, largest first, to the lightest part. If the large ones overfill a part, it swaps
 * them, and then searches if they are few. Whether it succeeds depends only on their weights. */
bool gp_pack(gpart_context *ctx, const gp_packing *packing, uint32_t *parts);

/* Moves and swaps items out of the overweight parts. Returns whether every part is then within the
 * limit; false too when out of memory. */
bool gp_repack(gpart_context *ctx, const gp_packing *packing, uint32_t *parts);

#endif
