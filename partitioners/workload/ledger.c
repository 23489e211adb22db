#include "partitioners/workload/ledger.h"

#include <string.h>

gpart_status gp_ledger_open(gp_scope *scope, const gp_job *job, gp_ledger *ledger) {
  const gp_graph *graph = job->graph;
  const gp_placement *placement = job->placement;
  *ledger =
      (gp_ledger){graph->predicate_count,
                  graph->terms.count,
                  gp_scope_zeroed(scope, (size_t)graph->predicate_count + 3, sizeof(uint64_t)),
                  gp_scope_alloc(scope, graph->triple_count, sizeof(gp_ledger_triple)),
                  {gp_scope_alloc(scope, graph->terms.count, sizeof(uint64_t))},
                  scope,
                  0};
  uint64_t *parts = gp_alloc_zeroed(job->ctx, graph->triple_count, sizeof *parts);
  for (uint32_t part = 0; part < placement->part_count && !gp_status(job->ctx); part++)
    for (gp_runs runs = {.set = &placement->parts[part].stored}; gp_runs_next(&runs);)
      for (uint64_t t = runs.run.begin; t < runs.run.end; t++)
        parts[t] |= 1ULL << part % 64;
  if (!gp_status(job->ctx)) {
    for (uint64_t t = 0; t < graph->triple_count; t++)
      ledger->offsets[(size_t)graph->predicates[t] + 2]++;
    for (size_t p = 0; p <= graph->predicate_count; p++)
      ledger->offsets[p + 2] += ledger->offsets[p + 1];
    for (uint32_t s = 0; s < graph->terms.count; s++) {
      ledger->masks[0][s] = placement->owners[s] == GP_NONE ? 0 : 1ULL << placement->owners[s] % 64;
      for (uint64_t t = graph->offsets[s]; t < graph->offsets[s + 1]; t++)
        ledger->triples[ledger->offsets[graph->predicates[t] + 1]++] =
            (gp_ledger_triple){{s, graph->objects[t]}, parts[t]};
    }
  }
  gp_free(job->ctx, parts);
  return gp_status(job->ctx);
}

static gp_run triples_of(const gp_ledger *ledger, const gp_trail_step *step) {
  return step->predicate == GP_NONE
             ? (gp_run){0, ledger->offsets[ledger->predicate_count]}
             : (gp_run){ledger->offsets[step->predicate], ledger->offsets[step->predicate + 1]};
}

static uint64_t take_step(gp_ledger *ledger, const gp_trail_step *step, bool goes_on, bool book) {
  const gp_run run = triples_of(ledger, step);
  const uint64_t *from = ledger->masks[step->depth - 1];
  uint64_t *to = ledger->masks[step->depth], added = 0;
  for (gp_ledger_triple *t = ledger->triples + run.begin; t < ledger->triples + run.end; t++) {
    const uint64_t parts = from[t->ends[step->reverse]];
    for (uint64_t fresh = parts & ~t->parts; fresh; fresh &= fresh - 1)
      added++;
    if (goes_on)
      to[t->ends[!step->reverse]] |= parts;
    if (book)
      t->parts |= parts;
  }
  ledger->work += run.end - run.begin + 1;
  return added;
}

static void clear_step(gp_ledger *ledger, const gp_trail_step *step) {
  const gp_run run = triples_of(ledger, step);
  if (run.end - run.begin > ledger->term_count / 2)
    memset(ledger->masks[step->depth], 0, ledger->term_count * sizeof(uint64_t));
  else
    for (uint64_t t = run.begin; t < run.end; t++)
      ledger->masks[step->depth][ledger->triples[t].ends[!step->reverse]] = 0;
}

double gp_ledger_cost(gp_ledger *ledger, const gp_trail_step *steps, uint32_t count, double enough,
                      bool book) {
  const gp_trail_step *open[GP_MAX_TRAIL_DEPTH + 1]; /* the steps whose masks are set */
  uint32_t depth = 0;
  double cost = 0;
  for (uint32_t i = 0; i < count && cost <= enough; i++) {
    for (; depth >= steps[i].depth; depth--)
      clear_step(ledger, open[depth]);
    GP_ASSERT(steps[i].depth == depth + 1);
    const bool goes_on = i + 1 < count && steps[i + 1].depth > steps[i].depth;
    uint64_t **masks = &ledger->masks[steps[i].depth];
    if (goes_on && !*masks &&
        !(*masks = gp_scope_zeroed(ledger->scope, ledger->term_count, sizeof **masks)))
      break;
    cost += (double)take_step(ledger, &steps[i], goes_on, book);
    if (goes_on)
      open[++depth] = &steps[i];
  }
  for (; depth > 0; depth--)
    clear_step(ledger, open[depth]);
  return cost;
}
