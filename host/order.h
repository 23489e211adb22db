/* Ordering ids by integer keys. */
#ifndef GPART_HOST_ORDER_H
#define GPART_HOST_ORDER_H

#include "host/memory.h"

/* The ids below `count` by rising key, and by rising id among equals, in linear time. The array
 * belongs to the scope; it is NULL when out of memory. */
uint32_t *gp_order_by(gp_scope *scope, const uint64_t *keys, uint32_t count);

#endif
