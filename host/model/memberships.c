#include "host/model/memberships.h"

uint64_t gp_memberships_before(const gp_graph *graph, uint64_t triple) {
  uint64_t low = 0;
  for (uint64_t high = graph->membership_count; low < high;) {
    const uint64_t middle = low + (high - low) / 2;
    if (graph->memberships[middle].triple < triple)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

int gp_compare_memberships(const void *left, const void *right) {
  const gp_membership *a = left, *b = right;
  if (a->triple != b->triple)
    return a->triple < b->triple ? -1 : 1;
  return (a->name > b->name) - (a->name < b->name);
}
