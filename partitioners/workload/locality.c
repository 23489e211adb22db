#include "partitioners/workload/locality.h"

#include "partitioners/workload/weights.h"
#include "query/plan/decompose.h"
#include "query/plan/matched.h"

enum { HAS_LITERALS = 1, HAS_OTHERS = 2 };

static const uint8_t *kinds_of_objects(gp_scope *scope, const gp_graph *graph) {
  uint8_t *kinds = gp_scope_zeroed(scope, (size_t)graph->predicate_count + 1, 1);
  uint8_t *of_term = gp_scope_alloc(scope, graph->terms.count, 1);
  if (!kinds || !of_term)
    return NULL;
  for (uint32_t term = 0; term < graph->terms.count; term++)
    of_term[term] = gp_term_is_literal(&graph->terms, term) ? HAS_LITERALS : HAS_OTHERS;
  for (uint64_t t = 0; t < graph->triple_count; t++)
    kinds[graph->predicates[t]] |= of_term[graph->objects[t]];
  return kinds;
}

/* The placement's trails, with the workload's numbers for their predicates. */
static const gp_trail_step *renumber_trails(gp_scope *scope, const gp_placement *placement,
                                            const gp_workload *workload) {
  gp_trail_step *steps = gp_scope_alloc(scope, placement->trail_step_count, sizeof *steps);
  for (uint32_t i = 0; steps && i < placement->trail_step_count; i++) {
    steps[i] = placement->trails[i];
    const char *spelling =
        steps[i].iri ? gp_scope_keep(scope, gp_format(scope->ctx, "<%s>", steps[i].iri)) : NULL;
    steps[i].predicate =
        spelling ? gp_term_set_find(&workload->predicates, gp_text_of(spelling)) : GP_NONE;
  }
  return steps;
}

gpart_status gp_judge_new(gp_scope *scope, const gp_graph *graph, const gp_placement *placement,
                          const gp_workload *workload, gp_judge *judge) {
  const uint8_t *kinds = kinds_of_objects(scope, graph);
  gp_facts *facts = gp_scope_alloc(scope, workload->predicates.count, sizeof *facts);
  *judge = (gp_judge){workload,
                      gp_match_predicates(scope, graph, workload),
                      placement->part_count,
                      {placement->guarantee, facts, renumber_trails(scope, placement, workload),
                       placement->trail_step_count, placement->hubs.count > 0}};
  for (uint32_t i = 0; i < workload->predicates.count && !gp_status(scope->ctx); i++) {
    const uint32_t p = judge->predicates[i];
    const bool absent = p == graph->predicate_count;
    facts[i] = (gp_facts){
        .type = gp_text_equal(gp_term_set_text(&workload->predicates, i), gp_text_of(GP_RDF_TYPE)),
        .internal = absent || (placement->owners && placement->predicate_links[p].links > 0 &&
                               placement->predicate_links[p].cut == 0),
        .enters_hubs = !absent && placement->hubs.count > 0 && placement->hubs.entered[p],
        .no_literals = !(kinds[p] & HAS_LITERALS),
        .only_literals = !(kinds[p] & HAS_OTHERS)};
  }
  return gp_status(scope->ctx);
}

/* The planner's two ways to make one subquery of each component. Neither depends on statistics. */
static bool block_is_local(gp_scope *scope, const gp_knowledge *knowledge,
                           const gp_matched *block) {
  gp_query_graph graph;
  gp_decomposition decomposition;
  gp_atom root;
  return !gp_query_graph_build(scope, knowledge, block->patterns, block->count, &graph) &&
         !gp_decompose(scope, &graph, NULL, &decomposition) &&
         (decomposition.local || gp_find_earlier_root(scope->ctx, knowledge, block, &root));
}

bool gp_is_local(gpart_context *ctx, const gp_judge *judge, const gp_query_shape *shape) {
  gp_scope scope = {.ctx = ctx};
  gp_matched *matched = gp_scope_alloc(&scope, shape->block_count, sizeof *matched);
  bool local = matched && !shape->repeats;
  for (uint32_t b = 0; local && b < shape->block_count; b++) {
    const gp_block *block = &shape->blocks[b];
    matched[b] = (gp_matched){shape->patterns + block->first, block->count,
                              block->parent == GP_NONE ? NULL : &matched[block->parent]};
    local = block_is_local(&scope, &judge->knowledge, &matched[b]);
  }
  gp_scope_close(&scope);
  return local || judge->part_count == 1;
}

double gp_local_share(gpart_context *ctx, const gp_graph *graph, const gp_placement *placement,
                      const gp_workload *workload) {
  gp_scope scope = {.ctx = ctx};
  gp_judge judge;
  uint64_t local = 0;
  gp_judge_new(&scope, graph, placement, workload, &judge);
  for (uint32_t i = 0; i < workload->keys.count && !gp_status(ctx); i++)
    local += gp_is_local(ctx, &judge, &workload->shapes[i]) ? workload->shapes[i].queries : 0;
  gp_scope_close(&scope);
  return workload->queries ? (double)local / (double)workload->queries : 1;
}
