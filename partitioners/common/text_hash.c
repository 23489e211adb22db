#include "partitioners/common/text_hash.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

uint32_t gp_hashed_part(gp_text text, uint64_t seed, uint32_t k) {
  return (uint32_t)(XXH3_64bits_withSeed(text.bytes, text.length, seed) % k);
}
