#include "partitioners/mpc/forest.h"

#include <string.h>

enum { STEPS_PER_PACKED_ITEM = 32 };

gpart_status gp_forest_new(gp_scope *scope, const gp_packing *vertices, gp_forest *forest) {
  const uint32_t n = vertices->count;
  const uint64_t small = gp_always_fits(vertices);
  /* Each root that turns large takes more than `small` from the small components. */
  const uint64_t most_large = vertices->total_weight / (small + 1);
  const size_t large = most_large < n ? most_large : n;
  *forest = (gp_forest){scope->ctx,
                        *vertices,
                        small,
                        .parents = gp_scope_alloc(scope, n, sizeof(uint32_t)),
                        .weights = gp_scope_alloc(scope, n, sizeof(uint64_t)),
                        .hooked = gp_scope_alloc(scope, n, sizeof(uint32_t)),
                        .large = gp_scope_alloc(scope, large, sizeof(uint32_t)),
                        .item_weights = gp_scope_alloc(scope, large, sizeof(uint64_t)),
                        .item_parts = gp_scope_alloc(scope, large, sizeof(uint32_t))};
  if (gp_status(scope->ctx))
    return gp_status(scope->ctx);
  for (uint32_t v = 0; v < n; v++)
    forest->parents[v] = v;
  memcpy(forest->weights, vertices->weights, n * sizeof *forest->weights);
  gp_forest_rebase(forest);
  return GPART_OK;
}

void gp_forest_rebase(gp_forest *forest) {
  forest->now = (gp_forest_mark){0};
  forest->base_components = 0;
  for (uint32_t v = 0; v < forest->vertices.count; v++) {
    if (forest->parents[v] != v)
      continue;
    forest->base_components++;
    if (forest->weights[v] > forest->small)
      forest->large[forest->now.large++] = v;
  }
}

uint64_t gp_forest_add(gp_forest *forest, const gp_properties *properties, uint32_t property) {
  gp_forest f = *forest;
  uint64_t heaviest = 0, e = properties->offsets[property];
  for (const uint64_t end = properties->offsets[property + 1]; e < end; e++) {
    const uint32_t a = gp_forest_root(&f, properties->edges[e].from);
    const uint32_t b = gp_forest_root(&f, properties->edges[e].to);
    if (a == b)
      continue;
    const uint32_t root = f.weights[a] >= f.weights[b] ? a : b, child = a ^ b ^ root;
    const uint64_t sum = f.weights[a] + f.weights[b];
    if (sum > f.vertices.limit) {
      heaviest = GP_TOO_HEAVY;
      break;
    }
    if (sum > f.small && f.weights[root] <= f.small)
      f.large[f.now.large++] = root;
    f.parents[child] = root;
    f.weights[root] = sum;
    f.hooked[f.now.unions++] = child;
    heaviest = sum > heaviest ? sum : heaviest;
  }
  forest->now = f.now;
  forest->steps += e - properties->offsets[property] + 1;
  return heaviest;
}

void gp_forest_undo(gp_forest *forest, gp_forest_mark mark) {
  for (uint32_t i = forest->now.unions; i-- > mark.unions;) {
    const uint32_t child = forest->hooked[i];
    forest->weights[forest->parents[child]] -= forest->weights[child];
    forest->parents[child] = child;
  }
  forest->now = mark;
}

bool gp_forest_packs(gp_forest *forest) {
  gp_packing items = forest->vertices;
  if (forest->base_components - forest->now.unions <
      (items.k < items.count ? items.k : items.count))
    return false;
  items.weights = forest->item_weights;
  items.count = 0;
  uint64_t heaviest = 0, sum = 0;
  for (const uint32_t *root = forest->large; root < forest->large + forest->now.large; root++)
    if (forest->parents[*root] == *root) {
      const uint64_t weight = forest->item_weights[items.count++] = forest->weights[*root];
      heaviest = weight > heaviest ? weight : heaviest;
      sum += weight;
    }
  /* Largest first puts no item on a part above the mean of those before it. */
  if (items.count <= items.k || (sum - heaviest) / items.k + heaviest <= items.limit)
    return heaviest <= items.limit;
  forest->steps += (uint64_t)items.count * STEPS_PER_PACKED_ITEM;
  return gp_pack(forest->ctx, &items, forest->item_parts);
}
