#include "host/containers/heap.h"

gp_heap gp_heap_new(gp_scope *scope, uint32_t ids) {
  return (gp_heap){gp_scope_alloc(scope, (size_t)ids + 1, sizeof(gp_heap_entry)),
                   gp_scope_zeroed(scope, ids, sizeof(uint32_t)), 0};
}

static void put(gp_heap *heap, uint64_t at, gp_heap_entry entry) {
  heap->entries[at] = entry;
  heap->positions[entry.id] = (uint32_t)at;
}

static void settle(gp_heap *heap, uint64_t at, gp_heap_entry entry) {
  const gp_heap_entry *entries = heap->entries;
  for (; at > 1 && entries[at / 2].key < entry.key; at /= 2)
    put(heap, at, entries[at / 2]);
  for (uint64_t child = 2 * at; child <= heap->count; at = child, child *= 2) {
    child += child < heap->count && entries[child + 1].key > entries[child].key;
    if (entries[child].key <= entry.key)
      break;
    put(heap, at, entries[child]);
  }
  put(heap, at, entry);
}

void gp_heap_set(gp_heap *heap, uint32_t id, int64_t key) {
  settle(heap, heap->positions[id] ? heap->positions[id] : ++heap->count, (gp_heap_entry){key, id});
}

uint32_t gp_heap_pop(gp_heap *heap) {
  GP_ASSERT(heap->count > 0);
  const uint32_t top = heap->entries[1].id;
  heap->positions[top] = 0;
  if (--heap->count > 0)
    settle(heap, 1, heap->entries[heap->count + 1]);
  return top;
}

void gp_heap_clear(gp_heap *heap) {
  for (; heap->count > 0; heap->count--)
    heap->positions[heap->entries[heap->count].id] = 0;
}
