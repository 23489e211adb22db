/* A lock-free union-find. A root is only ever hooked below a lower vertex, by compare-and-swap, so
 * there are no cycles and the outcome is the same in any order. */
#include "kernels/cpu/operations.h"

/* Halves the path as it goes. Whatever a racing write leaves there is still an ancestor. */
static inline uint32_t find(uint32_t *parents, uint32_t v) {
  for (;;) {
    const uint32_t parent = __atomic_load_n(&parents[v], __ATOMIC_RELAXED);
    const uint32_t grandparent = __atomic_load_n(&parents[parent], __ATOMIC_RELAXED);
    if (grandparent == parent)
      return parent;
    __atomic_store_n(&parents[v], grandparent, __ATOMIC_RELAXED);
    v = grandparent;
  }
}

static inline void unite(uint32_t *parents, uint32_t u, uint32_t v) {
  while ((u = find(parents, u)) != (v = find(parents, v))) {
    uint32_t high = u > v ? u : v;
    if (__atomic_compare_exchange_n(&parents[high], &high, u > v ? v : u, false, __ATOMIC_RELAXED,
                                    __ATOMIC_RELAXED))
      return;
  }
}

uint64_t gp_cpu_components(gp_device *device, const uint32_t *edges, uint64_t edge_count,
                           const uint64_t *weights, uint32_t vertex_count, uint32_t *roots,
                           uint64_t *sums) {
  if (gp_status(device->ctx))
    return 0;
#pragma omp parallel num_threads(gp_threads_for(device->ctx, edge_count + vertex_count / 4))
  {
#pragma omp for
    for (uint32_t v = 0; v < vertex_count; v++) {
      roots[v] = v;
      sums[v] = 0;
    }
#pragma omp for
    for (uint64_t e = 0; e < edge_count; e++)
      unite(roots, edges[2 * e], edges[2 * e + 1]);
  }
  /* A parent comes before its children, so one pass in order reaches every root. */
  uint64_t heaviest = 0;
  for (uint32_t v = 0; v < vertex_count; v++) {
    roots[v] = roots[roots[v]];
    const uint64_t sum = sums[roots[v]] += weights[v];
    heaviest = sum > heaviest ? sum : heaviest;
  }
  return heaviest;
}
