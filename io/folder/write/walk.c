#include "io/folder/write/walk.h"

/* Takes time in the logarithm of the distance from the last triple's memberships. */
static gp_run next_memberships(gp_walk *walk, const gp_graph *graph, uint64_t triple) {
  const gp_membership *all = graph->memberships;
  const uint64_t count = graph->membership_count;
  uint64_t at = walk->membership;
  uint64_t step = 1;
  for (; at + step <= count && all[at + step - 1].triple < triple; step *= 2)
    at += step;
  for (step /= 2; step > 0; step /= 2)
    if (at + step <= count && all[at + step - 1].triple < triple)
      at += step;
  walk->membership = at;
  while (walk->membership < count && all[walk->membership].triple == triple)
    walk->membership++;
  return (gp_run){at, walk->membership};
}

static uint32_t take_triples(gp_walk *walk, uint64_t *triples) {
  uint32_t count = 0;
  while (count < GP_BATCH) {
    if (walk->next == walk->runs.run.end) {
      if (!gp_runs_next(&walk->runs))
        break;
      walk->next = walk->runs.run.begin;
    }
    const uint64_t first = walk->next, left = walk->runs.run.end - first;
    const uint32_t taken = left < GP_BATCH - count ? (uint32_t)left : GP_BATCH - count;
    for (uint32_t i = 0; i < taken; i++)
      triples[count + i] = first + i;
    walk->next += taken;
    count += taken;
  }
  return count;
}

bool gp_walk_next(gp_walk *walk, const gp_graph *graph, gp_triple_batch *batch) {
  const uint32_t count = take_triples(walk, batch->triples);
  for (uint32_t i = 0; i < count; i++) {
    batch->predicates[i] = graph->predicate_terms[graph->predicates[batch->triples[i]]];
    batch->objects[i] = graph->objects[batch->triples[i]];
  }
  uint32_t subject = walk->subject;
  for (uint32_t i = 0; i < count; i++) {
    if (batch->triples[i] >= graph->offsets[subject + 1])
      subject = gp_row_of(graph->offsets, graph->terms.count, subject + 1, batch->triples[i]);
    batch->subjects[i] = subject;
  }
  for (uint32_t i = 0; graph->membership_count && i < count; i++)
    batch->memberships[i] = next_memberships(walk, graph, batch->triples[i]);
  walk->subject = subject;
  batch->count = count;
  return count > 0;
}
