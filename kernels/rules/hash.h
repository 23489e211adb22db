/* The seeded hash that breaks ties on every back end, and its arithmetic. */
#ifndef GPART_KERNELS_RULES_HASH_H
#define GPART_KERNELS_RULES_HASH_H

#include "host/model/links.h"

/* For one seed this is a bijection of the ids, so two ids never tie. */
GP_RULE uint32_t gp_hash_id(uint64_t seed, uint32_t id) {
  uint32_t x = (id + (uint32_t)seed) * 0x9E3779B1U;
  x = (x ^ (x >> 15) ^ (uint32_t)(seed >> 32)) * 0x85EBCA77U;
  return x ^ (x >> 13);
}

/* A seed for the `index`th use of `seed` (the SplitMix64 mixing function). */
GP_RULE uint64_t gp_derive_seed(uint64_t seed, uint64_t index) {
  uint64_t x = seed + (index + 1) * 0x9E3779B97F4A7C15ULL;
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9ULL;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EBULL;
  return x ^ (x >> 31);
}

/* `value` > 0. */
GP_RULE uint32_t gp_leading_zeros(uint64_t value) {
#ifdef __CUDA_ARCH__
  return (uint32_t)__clzll((long long)value);
#else
  return (uint32_t)__builtin_clzll(value);
#endif
}

/* A number below `count`, from the high bits of a hash. */
GP_RULE uint32_t gp_hash_below(uint32_t hash, uint32_t count) {
  return (uint32_t)(((uint64_t)hash * count) >> 32);
}

#endif
