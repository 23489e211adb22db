#include "partitioners/shape/rules.h"

#include "host/model/ranks.h"
#include "partitioners/common/pack.h"
#include "partitioners/shape/prefix.h"

#include <stdlib.h>

/* A group under this fraction of a part is light. Light groups are hashed into this many buckets a
 * part, which are packed in their place: the items are then few, however many the groups are. */
enum { GRAINS = 256 };

uint64_t gp_light_weight(gp_prefix_bounds bounds) {
  return bounds.limit / GRAINS;
}

bool gp_level_fits(const gp_prefix_group *groups, uint32_t count, gp_prefix_bounds bounds) {
  uint64_t fitting = bounds.total_weight;
  for (uint32_t g = 0; g < count; g++)
    fitting -= groups[g].weight > bounds.limit ? groups[g].weight : 0;
  return 2 * fitting >= bounds.total_weight;
}

bool gp_level_is_local(uint64_t inside, uint64_t links) {
  return inside > 0 && 10 * inside >= links;
}

typedef struct {
  uint64_t key;
  uint32_t group;
} heavy_group;

static int by_key(const void *left, const void *right) {
  const heavy_group *a = left, *b = right;
  return (a->key > b->key) - (a->key < b->key);
}

static uint32_t bucket_of(const gp_prefix_group *group, uint32_t buckets) {
  return (uint32_t)(group->key >> 32) % buckets;
}

static bool pack(gpart_context *ctx, gp_prefix_group *groups, uint32_t count,
                 gp_prefix_bounds bounds) {
  const uint64_t light = gp_light_weight(bounds);
  const uint32_t buckets = light > 0 ? GRAINS * bounds.k : 1;
  uint32_t heavies = 0;
  for (uint32_t g = 0; g < count; g++)
    heavies += groups[g].weight > light;
  gp_scope scope = {.ctx = ctx};
  heavy_group *heavy = gp_scope_alloc(&scope, heavies, sizeof *heavy);
  uint64_t *weights = gp_scope_zeroed(&scope, buckets + heavies, sizeof *weights);
  uint32_t *parts = gp_scope_zeroed(&scope, buckets + heavies, sizeof *parts);
  if (gp_status(ctx))
    return !gp_scope_close(&scope);
  for (uint32_t g = 0, h = 0; g < count; g++)
    if (groups[g].weight > light)
      heavy[h++] = (heavy_group){groups[g].key, g};
    else
      weights[bucket_of(&groups[g], buckets)] += groups[g].own_weight;
  gp_sum_over_ranks(ctx, weights, buckets);
  qsort(heavy, heavies, sizeof *heavy, by_key);
  for (uint32_t h = 0; h < heavies; h++)
    weights[buckets + h] = groups[heavy[h].group].weight;
  const gp_packing packing = {weights, buckets + heavies, bounds.k, bounds.limit,
                              bounds.total_weight};
  const bool fits = gp_pack(ctx, &packing, parts);
  for (uint32_t g = 0; g < count; g++)
    groups[g].part = parts[bucket_of(&groups[g], buckets)];
  for (uint32_t h = 0; h < heavies; h++)
    groups[heavy[h].group].part = parts[buckets + h];
  return !gp_scope_close(&scope) && fits;
}

static uint32_t splittable_above(const gp_prefix_group *groups, uint32_t count, uint64_t weight) {
  uint32_t found = 0;
  for (uint32_t g = 0; g < count; g++)
    found += groups[g].weight > weight && !gp_key_stands_alone(groups[g].key);
  return found;
}

/* A few split groups often fill the gaps between the others. Each round splits one more than all
 * before it, which bounds the rounds. The result is from `low` to just under `high`. */
static uint64_t next_to_split(const gp_prefix_group *groups, uint32_t count, uint64_t low,
                              uint64_t high) {
  uint32_t wanted = 1;
  for (uint32_t g = 0; g < count; g++)
    wanted += groups[g].split;
  while (high - low > 1) {
    const uint64_t middle = low + (high - low) / 2;
    if (splittable_above(groups, count, middle) >= wanted)
      low = middle;
    else
      high = middle;
  }
  return low;
}

uint64_t gp_place_groups(gpart_context *ctx, gp_prefix_group *groups, uint32_t count,
                         gp_prefix_bounds bounds) {
  uint64_t heaviest = 0; /* of those that can be split */
  for (uint32_t g = 0; g < count; g++)
    if (!gp_key_stands_alone(groups[g].key) && groups[g].weight > heaviest)
      heaviest = groups[g].weight;
  if (heaviest > bounds.limit)
    return bounds.limit;
  const uint64_t unsplit = gp_light_weight(bounds) + 1;
  if (pack(ctx, groups, count, bounds) || heaviest <= unsplit)
    return 0;
  return next_to_split(groups, count, unsplit, heaviest);
}
