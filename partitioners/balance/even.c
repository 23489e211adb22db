/* Once every object of a link is a hub, one hop stores a part's own triples and no more. So the
 * bound can be kept whenever the subjects can be packed. */
#include "partitioners/balance/even.h"

#include "partitioners/balance/stored.h"
#include "partitioners/common/split.h"

#include <string.h>

gp_evenness gp_even_groups(gp_job *job, const uint32_t *group_of_term, uint32_t group_count) {
  const gp_vertices *vertices = &job->placement->vertices;
  gp_scope scope = {.ctx = job->ctx};
  gp_link_graph graph = {.packing = gp_weigh_groups(job, &scope, group_of_term, group_count)};
  uint32_t *parts = gp_scope_alloc(&scope, group_count, sizeof *parts);
  for (uint32_t v = 0; parts && v < vertices->count; v++)
    parts[group_of_term[vertices->terms[v]]] = job->placement->owners[vertices->terms[v]];
  gp_evenness evenness = {0};
  if (!gp_status(job->ctx) && !gp_build_link_graph(job, group_of_term, &graph))
    evenness = gp_balance_stored(job, &graph, group_of_term, parts);
  gp_release_link_graph(&graph);
  gp_scope_close(&scope);
  return evenness;
}

static gp_evenness move_vertices(gp_job *job) {
  return gp_even_groups(job, job->placement->vertices.of_term, job->placement->vertices.count);
}

/* More hubs cost locality, so they stay only if they keep the bound or take a fifth off the
 * fullest part. */
static void split_more_hubs(gp_job *job, gp_evenness best) {
  enum { SHRINKING = 4 };
  gp_placement *placement = job->placement;
  const size_t bytes = job->graph->terms.count * sizeof *placement->owners;
  uint32_t *best_owners = gp_alloc(job->ctx, bytes, 1);
  if (!best_owners)
    return;
  memcpy(best_owners, placement->owners, bytes);
  uint64_t best_links = job->hub_links;
  while (!best.within && job->hub_links > 0 && !gp_status(job->ctx)) {
    const uint32_t before = placement->hubs.count;
    if (gp_split_hubs(job, job->hub_links / SHRINKING) || placement->hubs.count == before)
      continue;
    const gp_evenness found = move_vertices(job);
    if (gp_is_evener(found, best) &&
        (found.within || found.fullest < best.fullest - best.fullest / 5)) {
      best = found;
      best_links = job->hub_links;
      memcpy(best_owners, placement->owners, bytes);
    }
  }
  memcpy(placement->owners, best_owners, bytes);
  if (best_links != job->hub_links && !gp_status(job->ctx))
    gp_split_hubs(job, best_links);
  job->within = best.within;
  gp_free(job->ctx, best_owners);
}

static bool may_move(const gp_job *job) {
  const gp_placement *placement = job->placement;
  if (job->options->balance != GP_BALANCE_STORED || !placement->owners ||
      placement->part_count == 1 || placement->vertices.count < 2 || gp_is_slice(job->graph))
    return false;
  /* Under a closure, a part goes on storing a vertex that has left it. */
  if (placement->guarantee.closure && !gp_stores_in_reverse(placement))
    return false;
  return job->evening >= GP_EVENS_BY_MOVES || job->options->split_hubs;
}

gpart_status gp_even_owners(gp_job *job) {
  if (!may_move(job) || (job->searched && job->within))
    return gp_status(job->ctx);
  gp_evenness evenness = gp_measure_evenness(job);
  if (!gp_is_even(evenness) && !job->searched && !gp_status(job->ctx)) {
    if (job->evening == GP_EVENS_NOT)
      gp_note(job->ctx, "to even the shards, some vertices do not go where their hash says");
    evenness = move_vertices(job);
  }
  if (!evenness.within && job->links_into && gp_stores_in_reverse(job->placement) &&
      !gp_status(job->ctx))
    split_more_hubs(job, evenness);
  return gp_status(job->ctx);
}
