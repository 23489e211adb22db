/* A max-heap of ids whose keys can change. Among equal keys the order is fixed but arbitrary. */
#ifndef GPART_HOST_CONTAINERS_HEAP_H
#define GPART_HOST_CONTAINERS_HEAP_H

#include "host/runtime/memory.h"

typedef struct {
  int64_t key;
  uint32_t id;
} gp_heap_entry;

typedef struct {
  gp_heap_entry *entries; /* from index 1, which is the top */
  uint32_t *positions;    /* by id; 0 when it is not in the heap */
  uint32_t count;
} gp_heap;

/* An empty heap for ids below `ids`. Check gp_status() before using it. */
gp_heap gp_heap_new(gp_scope *scope, uint32_t ids);
/* Inserts the id, or changes its key. */
void gp_heap_set(gp_heap *heap, uint32_t id, int64_t key);
uint32_t gp_heap_pop(gp_heap *heap);
void gp_heap_clear(gp_heap *heap);

#endif
