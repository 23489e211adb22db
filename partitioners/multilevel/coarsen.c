#include "partitioners/multilevel/coarsen.h"

#include "kernels/footprint.h"
#include "kernels/rules/hash.h"

/* A round that moves under one vertex in this many is the last. A long chain loses only its ends
 * to a round of pruning, and is left to label propagation. */
enum { SETTLED_PRUNING = 1000, SETTLED_PROPAGATION = 50, MAX_PRUNING_ROUNDS = 32 };

/* Brings the top level to where it will be clustered, and allocates its labels there. */
static uint32_t *new_labels(gp_hierarchy *h) {
  const uint64_t n = h->graphs[h->top].vertex_count, bytes = n * sizeof(uint32_t);
  gp_device *device = gp_hierarchy_place(
      h, GP_STEP_CLUSTER, bytes + gp_clustering_bytes(n, h->graphs[h->top].arc_count));
  return device->ops->alloc(device, bytes);
}

gpart_status gp_prune(gp_hierarchy *h, uint64_t cap, double least_share) {
  uint32_t *labels = new_labels(h);
  gp_device *device = h->device;
  const uint32_t n = h->graphs[h->top].vertex_count;
  gp_clustering *clustering =
      device->ops->clustering_begin(device, &h->graphs[h->top], h->parts, labels);
  uint32_t pruned = 0;
  for (int round = 0; round < MAX_PRUNING_ROUNDS; round++) {
    const uint32_t moved = device->ops->prune(device, clustering, cap);
    pruned += moved;
    if (moved <= n / SETTLED_PRUNING || pruned < least_share * n * 3 / 4)
      break;
  }
  const bool worthwhile = pruned > 0 && pruned >= least_share * n;
  if (worthwhile)
    device->ops->group(device, clustering, cap);
  device->ops->clustering_end(device, clustering);
  if (worthwhile)
    gp_hierarchy_add(h, labels, n - pruned);
  else
    device->ops->release(device, labels);
  return gp_status(device->ctx);
}

/* Returns how many clusters it found. */
static uint32_t find_clusters(const gp_hierarchy *h, gp_propagation round, uint32_t rounds,
                              uint32_t *labels) {
  gp_device *device = h->device;
  const uint32_t n = h->graphs[h->top].vertex_count;
  gp_clustering *clustering =
      device->ops->clustering_begin(device, &h->graphs[h->top], h->parts, labels);
  for (uint32_t i = 0; i < rounds; i++) {
    round.seed = gp_derive_seed(round.seed, i);
    if (device->ops->propagate(device, clustering, &round) <= n / SETTLED_PROPAGATION)
      break;
  }
  uint32_t count = device->ops->count_clusters(device, clustering);
  if (count > n / 2) {
    device->ops->group(device, clustering, round.cap);
    count = device->ops->count_clusters(device, clustering);
  }
  device->ops->clustering_end(device, clustering);
  return count;
}

gpart_status gp_coarsen(gp_hierarchy *h, const gp_coarsening *coarsening) {
  gpart_context *ctx = h->device->ctx;
  gp_propagation round = coarsening->propagation;
  const uint64_t cap = round.cap;
  round.cap = 0;
  while (h->graphs[h->top].vertex_count > coarsening->few_enough && h->top + 1 < GP_MAX_LEVELS &&
         !gp_status(ctx)) {
    const uint32_t n = h->graphs[h->top].vertex_count;
    const uint64_t grown = (coarsening->total_weight / n + 1) * coarsening->growth;
    round.cap = grown > 2 * round.cap ? grown : 2 * round.cap;
    round.cap = coarsening->growth && round.cap < cap ? round.cap : cap;
    round.seed = gp_derive_seed(round.seed, h->top);
    uint32_t *labels = new_labels(h);
    const uint32_t count = find_clusters(h, round, coarsening->rounds, labels);
    if (count < n - n / 10) {
      gp_hierarchy_add(h, labels, count);
      continue;
    }
    h->device->ops->release(h->device, labels);
    if (round.cap == cap)
      break;
  }
  return gp_status(ctx);
}
