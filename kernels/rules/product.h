/* The arithmetic around a sparse product. It is exact, or rounds once, so back ends agree. */
#ifndef GPART_KERNELS_RULES_PRODUCT_H
#define GPART_KERNELS_RULES_PRODUCT_H

#include "kernels/device.h"

GP_RULE void gp_add_square(gp_squares *squares, double value) {
  const uint64_t whole = (uint64_t)(int64_t)value;
  __extension__ const unsigned __int128 square = (unsigned __int128)whole * whole;
  for (int limb = 0; limb < 4; limb++)
    squares->limbs[limb] += (uint32_t)(square >> (32 * limb));
}

GP_RULE double gp_rescaled(double value, double factor, double base) {
  return base + (double)(int64_t)(value * factor);
}

#endif
