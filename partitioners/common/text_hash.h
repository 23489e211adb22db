/* Hashing a term's text, not its id, lets another program compute the same part. */
#ifndef GPART_PARTITIONERS_COMMON_TEXT_HASH_H
#define GPART_PARTITIONERS_COMMON_TEXT_HASH_H

#include "host/model/graph.h"

/* The 64-bit XXH3 hash of the text under the seed, modulo k. */
uint32_t gp_hashed_part(gp_text text, uint64_t seed, uint32_t k);

#endif
