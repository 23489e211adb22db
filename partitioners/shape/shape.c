/* Semantic hash partitioning: "Scaling Queries over Big RDF Graphs with Semantic Hash Partitioning"
 * (Lee, Liu), section 4. This chooses the anchors' owners; the hops are the common expansion. */
#include "host/model/ranks.h"
#include "host/runtime/threads.h"
#include "partitioners/common/methods.h"
#include "partitioners/common/pack.h"
#include "partitioners/shape/groups.h"

/* A tighter bound would split every group for the sake of the last few triples. */
#define LEAST_IMBALANCE 0.01

static gp_prefix_bounds bounds_of(const gp_job *job) {
  const gp_partition_options *options = job->options;
  const gp_vertices *vertices = &job->placement->vertices;
  uint64_t total = 0, heaviest = 0;
  for (uint32_t v = 0; v < vertices->count; v++) {
    const uint64_t weight = gp_own_weight(job, v);
    total += weight;
    heaviest = weight > heaviest ? weight : heaviest;
  }
  gp_sum_over_ranks(job->ctx, &total, 1);
  heaviest = gp_most_over_ranks(job->ctx, heaviest);
  const uint64_t limit =
      gp_part_limit(total, options->parts,
                    options->imbalance > LEAST_IMBALANCE ? options->imbalance : LEAST_IMBALANCE);
  return (gp_prefix_bounds){options->parts, total, limit > heaviest ? limit : heaviest};
}

/* Groups at the level asked for, or else at the highest that fits, and returns the level. */
static uint32_t group(gp_prefix_groups *groups) {
  const int asked = groups->job->options->hierarchy;
  uint32_t level = asked == GP_HIERARCHY_AUTO ? 1 : (uint32_t)asked;
  while (!gp_group_at_level(groups, level) && asked == GP_HIERARCHY_AUTO &&
         level < GP_MAX_HIERARCHY && !gp_level_fits(groups->items, groups->count, groups->bounds))
    level++;
  return level;
}

static gpart_status place(gp_prefix_groups *groups) {
  gpart_context *ctx = groups->job->ctx;
  while (!gp_status(ctx)) {
    const uint64_t above = gp_place_groups(ctx, groups->items, groups->count, groups->bounds);
    if (above == 0)
      break;
    gp_split_groups(groups, above);
  }
  return gp_status(ctx);
}

static uint64_t links_inside(const gp_prefix_groups *groups) {
  const gp_graph *graph = groups->job->graph;
  const gp_vertices *vertices = &groups->job->placement->vertices;
  uint64_t inside = 0;
#pragma omp parallel for num_threads(gp_threads_for(groups->job->ctx, vertices->count)) \
    reduction(+ : inside)
  for (uint32_t v = 0; v < vertices->count; v++) {
    const uint64_t *row = &graph->offsets[vertices->terms[v]];
    for (uint64_t t = row[0]; t < row[1]; t++)
      inside += gp_is_link(vertices->rule, graph->predicates[t], graph->objects[t]) &&
                groups->of_vertex[vertices->of_term[graph->objects[t]]] == groups->of_vertex[v];
  }
  return inside;
}

static void follow_or_hash(gp_job *job, const gp_prefix_groups *groups, uint32_t level) {
  const gp_vertices *vertices = &job->placement->vertices;
  uint64_t counts[] = {links_inside(groups), vertices->link_count};
  gp_sum_over_ranks(job->ctx, counts, 2);
  const uint64_t inside = counts[0], links = counts[1];
  const double percent = links ? 100 * (double)inside / (double)links : 0;
  if (job->options->hierarchy == GP_HIERARCHY_AUTO && !gp_level_is_local(inside, links)) {
    gp_note(job->ctx, "the URI hierarchy is off: level %u would keep only %.1f%% of the links",
            level, percent);
    gp_by_hash(job);
    return;
  }
  uint32_t split = 0;
  for (uint32_t g = 0; g < groups->count; g++)
    split += groups->items[g].split;
  if (gp_is_slice(job->graph)) /* no rank knows of all the groups */
    gp_note(job->ctx, "URI hierarchy level %u keeps %.1f%% of the links (split: %u)", level,
            percent, split);
  else
    gp_note(job->ctx, "URI hierarchy level %u keeps %.1f%% of the links (groups: %u, split: %u)",
            level, percent, groups->count - split, split);
  job->placement->hierarchy_level = level;
  for (uint32_t v = 0; v < vertices->count; v++)
    job->placement->owners[vertices->terms[v]] = groups->items[groups->of_vertex[v]].part;
}

gpart_status gp_semantic_hash(gp_job *job) {
  if (job->options->hierarchy == GP_HIERARCHY_OFF)
    return gp_by_hash(job);
  gp_prefix_groups groups = {.job = job, .bounds = bounds_of(job)};
  if (gp_status(job->ctx) || groups.bounds.total_weight == 0)
    return gp_status(job->ctx);
  const uint32_t level = group(&groups);
  if (!place(&groups))
    follow_or_hash(job, &groups, level);
  gp_prefix_groups_free(&groups);
  return gp_status(job->ctx);
}
