/* Ordering ids by integer keys. */
#ifndef GPART_HOST_CONTAINERS_ORDER_H
#define GPART_HOST_CONTAINERS_ORDER_H

#include "host/runtime/memory.h"

/* The ids below `count` by rising key, and by rising id among equals, in linear time. The array
 * belongs to the scope; it is NULL when out of memory. */
uint32_t *gp_order_by(gp_scope *scope, const uint64_t *keys, uint32_t count);

/* A key that orders numbers of at least 0 as they are ordered. */
static inline uint64_t gp_key_of_double(double value) {
  uint64_t bits = 0;
  __builtin_memcpy(&bits, &value, sizeof bits);
  return bits;
}

#endif
