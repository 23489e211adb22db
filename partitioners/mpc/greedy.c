#include "partitioners/mpc/selection.h"

/* With more candidates than this, one is taken if it costs at most twice what any other might. The
 * exact order would try each of them again after every choice. */
enum { MANY_CANDIDATES = 256 };

bool gp_selection_try(gp_selection *s, uint32_t property) {
  const gp_forest_mark before = s->forest.now;
  const uint64_t cost = gp_forest_add(&s->forest, &s->properties, property);
  if (cost != GP_TOO_HEAVY && (cost == 0 || gp_forest_packs(&s->forest)))
    return true;
  gp_forest_undo(&s->forest, before);
  return false;
}

/* A property's cost only grows as others are chosen. So one that is still the cheapest when it is
 * tried again is the cheapest of all, and one that fails once has failed for good. */
uint32_t gp_select_greedily(gp_selection *s, const uint32_t *candidates, uint32_t count,
                            uint32_t *chosen) {
  gp_heap *heap = &s->by_cost;
  for (uint32_t i = 0; i < count; i++) /* below any cost, with the smallest property on top */
    gp_heap_set(heap, candidates[i], (int64_t)count - i);
  uint32_t taken = 0;
  uint64_t largest = 0;
  while (heap->count > 0 && !gp_status(s->job->ctx)) {
    const uint32_t property = gp_heap_pop(heap);
    const gp_forest_mark before = s->forest.now;
    const uint64_t cost = gp_forest_add(&s->forest, &s->properties, property);
    const int64_t rival = heap->count > 0 ? -heap->entries[1].key : INT64_MAX;
    const int64_t counted = (int64_t)(heap->count > MANY_CANDIDATES ? cost / 2 : cost);
    if (cost != GP_TOO_HEAVY && cost > largest && counted > rival) {
      gp_heap_set(heap, property, -(int64_t)cost);
    } else if (cost != GP_TOO_HEAVY && (cost == 0 || gp_forest_packs(&s->forest))) {
      chosen[taken++] = property;
      largest = cost > largest ? cost : largest;
      continue;
    }
    gp_forest_undo(&s->forest, before);
  }
  gp_heap_clear(heap);
  return taken;
}
