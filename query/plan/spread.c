/* Planning for several ranks. Until a chain reads a part, every rank makes the same solutions; from
 * then on they are spread, each on one rank, and any more data has to be brought to them. */
#include "query/plan/builder.h"

/* A relation that is expected to be this small is sent to every rank without more ado. */
static const double few_rows = 20000;

bool gp_needs_gathering(const gp_builder *b, const gp_chain *chain) {
  return b->scope->ctx->ranks && (chain->spread || chain->within_side);
}

void gp_make_spread(gp_builder *b, gp_chain *chain) {
  if (b->scope->ctx->ranks && !chain->spread)
    gp_add_step(b, chain, GP_STEP_FIRST_RANK);
  chain->spread = true;
}

/* Ends the chain so far in a relation, and starts it again from there. */
static gp_relation *break_chain(gp_builder *b, gp_chain *chain) {
  gp_relation *solutions = gp_scope_zeroed(b->scope, 1, sizeof *solutions);
  gp_probe *scan = gp_scope_zeroed(b->scope, 1, sizeof *scan);
  if (!solutions || !scan)
    return NULL;
  solutions->table.variables = gp_list_bits(b, &chain->possible, &solutions->table.width);
  solutions->input = solutions->table;
  gp_finish_relation(b, solutions, chain);
  solutions->chain = *chain->start;
  scan->relation = solutions;
  chain->end = chain->start;
  chain->at_start = true;
  chain->has_anchor = false;
  gp_add_step(b, chain, GP_STEP_PROBE)->probe = scan;
  return solutions;
}

void gp_bring_together(gp_builder *b, gp_chain *chain, gp_probe *probe, double size) {
  gp_relation *relation = probe->relation;
  if (!b->scope->ctx->ranks || (relation->node && relation->node->kind == GP_NODE_VALUES))
    return;
  if (!gp_needs_gathering(b, chain)) {
    chain->spread = true;
  } else if (!chain->start || probe->key_count == 0 || size <= few_rows) {
    relation->moves = GP_TO_EVERY_RANK;
  } else {
    gp_relation *solutions = break_chain(b, chain);
    relation->moves = GP_WITH_PARTNER;
    if (solutions)
      solutions->partner = probe;
  }
}
