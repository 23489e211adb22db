#include "partitioners/shape/groups.h"

#include "host/model/ranks.h"
#include "host/runtime/threads.h"
#include "partitioners/shape/prefix.h"

enum { BLOCK = 1 << 16, FIRST_SLOTS = 1024 };

static uint32_t *slot_of(const gp_prefix_groups *groups, uint64_t key) {
  for (uint64_t at = key >> 1;; at++) {
    uint32_t *slot = &groups->slots[at & (groups->slot_count - 1)];
    if (*slot == 0 || groups->items[*slot - 1].key == key)
      return slot;
  }
}

static bool grow(gp_prefix_groups *groups) {
  gpart_context *ctx = groups->job->ctx;
  gp_free(ctx, groups->slots);
  groups->slot_count = groups->slot_count ? 2 * groups->slot_count : FIRST_SLOTS;
  groups->slots = gp_alloc_zeroed(ctx, groups->slot_count, sizeof *groups->slots);
  if (!groups->slots || !gp_reserve(ctx, (void *)&groups->items, &groups->capacity,
                                    groups->slot_count / 2, sizeof *groups->items))
    return false;
  for (uint32_t g = 0; g < groups->count; g++)
    *slot_of(groups, groups->items[g].key) = g + 1;
  return true;
}

/* The group with this key, which is added if it is new. NULL when out of memory. */
static gp_prefix_group *find_or_add(gp_prefix_groups *groups, uint64_t key) {
  if (groups->count == groups->slot_count / 2 && !grow(groups))
    return NULL;
  uint32_t *slot = slot_of(groups, key);
  if (*slot == 0) {
    groups->items[groups->count] = (gp_prefix_group){.key = key};
    *slot = ++groups->count;
  }
  return &groups->items[*slot - 1];
}

static bool join(gp_prefix_groups *groups, uint32_t vertex, uint64_t key, uint32_t level) {
  gp_prefix_group *group = find_or_add(groups, key);
  if (!group)
    return false;
  groups->of_vertex[vertex] = (uint32_t)(group - groups->items);
  group->level = (uint8_t)level;
  group->weight = group->own_weight += gp_own_weight(groups->job, vertex);
  return true;
}

/* Every rank learns the whole weight of every heavy group. Such a group has more than an even share
 * of the light weight on some rank, which names it. The light ones, however many, are not sent. */
static void weigh_over_ranks(gp_prefix_groups *groups) {
  gpart_context *ctx = groups->job->ctx;
  gp_buffer named = {.ctx = ctx};
  for (uint32_t g = 0; g < groups->count; g++)
    if (groups->items[g].own_weight * ctx->ranks->count > gp_light_weight(groups->bounds))
      gp_buffer_add(&named, (const char *)&groups->items[g].key, sizeof(uint64_t));
  ctx->ranks->concatenate(&named);
  const uint64_t *keys = (const void *)named.bytes;
  const size_t count = named.length / sizeof *keys;
  uint64_t *weights = gp_alloc(ctx, count, sizeof *weights);
  for (size_t i = 0; i < count && !gp_status(ctx); i++) {
    const gp_prefix_group *group = find_or_add(groups, keys[i]);
    weights[i] = group ? group->own_weight : 0;
  }
  if (!gp_sum_over_ranks(ctx, weights, count))
    for (size_t i = 0; i < count; i++)
      groups->items[*slot_of(groups, keys[i]) - 1].weight = weights[i];
  gp_free(ctx, weights);
  gp_buffer_free(&named);
}

/* The level at which a vertex is to be grouped, or 0 if it stays where it is. */
static uint32_t new_level(const gp_prefix_groups *groups, uint32_t vertex, uint32_t for_all) {
  if (for_all)
    return for_all;
  const gp_prefix_group *group = &groups->items[groups->of_vertex[vertex]];
  return group->split ? group->level + 1U : 0;
}

static gpart_status regroup(gp_prefix_groups *groups, uint32_t for_all) {
  const gp_job *job = groups->job;
  const gp_vertices *vertices = &job->placement->vertices;
  uint64_t *keys = gp_alloc(job->ctx, BLOCK, sizeof *keys);
  for (uint32_t first = 0, count = 0; first < vertices->count && !gp_status(job->ctx);
       first += count) {
    count = vertices->count - first < BLOCK ? vertices->count - first : BLOCK;
#pragma omp parallel for num_threads(gp_threads_for(job->ctx, count))
    for (uint32_t i = 0; i < count; i++) {
      const uint32_t level = new_level(groups, first + i, for_all);
      const gp_text text = gp_term_text(&job->graph->terms, vertices->terms[first + i]);
      keys[i] = level ? gp_prefix_key(text, level, job->options->seed) : 0;
    }
    for (uint32_t i = 0; i < count; i++) {
      const uint32_t level = new_level(groups, first + i, for_all);
      if (level && !join(groups, first + i, keys[i], level))
        break;
    }
  }
  gp_free(job->ctx, keys);
  if (gp_is_slice(job->graph) && !gp_status(job->ctx))
    weigh_over_ranks(groups);
  return gp_status(job->ctx);
}

gpart_status gp_group_at_level(gp_prefix_groups *groups, uint32_t level) {
  const gp_job *job = groups->job;
  gp_prefix_groups_free(groups);
  groups->of_vertex = gp_alloc(job->ctx, job->placement->vertices.count, sizeof(uint32_t));
  return regroup(groups, level);
}

gpart_status gp_split_groups(gp_prefix_groups *groups, uint64_t above) {
  for (uint32_t g = 0; g < groups->count; g++) {
    gp_prefix_group *group = &groups->items[g];
    if (group->weight > above && !gp_key_stands_alone(group->key))
      *group = (gp_prefix_group){.key = group->key, .level = group->level, .split = true};
  }
  return regroup(groups, 0);
}

void gp_prefix_groups_free(gp_prefix_groups *groups) {
  gpart_context *ctx = groups->job->ctx;
  gp_free(ctx, groups->of_vertex);
  gp_free(ctx, groups->items);
  gp_free(ctx, groups->slots);
  *groups = (gp_prefix_groups){.job = groups->job, .bounds = groups->bounds};
}
