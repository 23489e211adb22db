/* Sorting integers in place. */
#ifndef GPART_HOST_CONTAINERS_SORT_H
#define GPART_HOST_CONTAINERS_SORT_H

#include <stddef.h>
#include <stdint.h>

/* Sorts the keys, moves the distinct ones to the front, and returns how many those are. */
size_t gp_sort_distinct(uint64_t *keys, size_t count);

#endif
