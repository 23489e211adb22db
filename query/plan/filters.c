/* Pushing filters down to the first step after which their variables are all bound. */
#include "query/plan/builder.h"

/* The share of the solutions that a filter is taken to pass. */
static const double passing = 0.5;

static bool is_repeatable(const gp_expression *e) {
  bool repeatable = e->function != GP_FN_RAND && e->function != GP_FN_BNODE &&
                    e->function != GP_FN_UUID && e->function != GP_FN_STRUUID &&
                    e->function != GP_FN_EXISTS;
  for (uint32_t i = 0; i < e->argument_count; i++)
    repeatable &= is_repeatable(e->arguments[i]);
  return repeatable;
}

void gp_prepare_expression(gp_builder *b, const gp_chain *chain, const gp_expression *e) {
  for (uint32_t i = 0; i < e->argument_count; i++)
    gp_prepare_expression(b, chain, e->arguments[i]);
  gp_exists_chain *exists =
      e->function == GP_FN_EXISTS ? gp_scope_alloc(b->scope, 1, sizeof *exists) : NULL;
  if (!exists)
    return;
  *exists = (gp_exists_chain){e, NULL, b->plan->memory_count++, b->plan->exists};
  b->plan->exists = exists;
  gp_chain inner = *chain;
  inner.end = &exists->chain;
  inner.start = NULL;
  inner.at_start = false;
  inner.within_side = true;
  inner.filters = NULL;
  inner.substituted = chain->possible;
  gp_add_node(b, &inner, e->pattern);
  gp_add_step(b, &inner, GP_STEP_FOUND)->memory = exists->memory;
}

static void place(gp_builder *b, gp_chain *chain, gp_waiting_filter *filter) {
  filter->placed = true;
  gp_prepare_expression(b, chain, filter->expression);
  gp_add_step(b, chain, GP_STEP_FILTER)->expression = filter->expression;
  chain->rows *= passing;
}

void gp_chain_bind(gp_builder *b, gp_chain *chain, const gp_bits *variables) {
  gp_put_all(&chain->certain, variables);
  gp_put_all(&chain->possible, variables);
  for (gp_waiting_filter *filter = chain->filters; filter; filter = filter->next)
    if (!filter->placed && filter->movable && gp_within(&filter->variables, &chain->certain))
      place(b, chain, filter);
}

/* Turns `?x = <iri>` into a binding of ?x, if what is filtered is sure to bind it. */
static bool bind_in_advance(gp_builder *b, gp_chain *chain, const gp_expression *e,
                            const gp_node *filtered) {
  if (e->function != GP_FN_EQUAL && e->function != GP_FN_SAMETERM)
    return false;
  const bool first = e->arguments[0]->function == GP_FN_VARIABLE;
  const gp_expression *variable = e->arguments[!first], *constant = e->arguments[first];
  gp_bits certain = {{0}}, bound = {{0}};
  gp_node_variables(filtered, GP_CERTAIN, &certain);
  if (variable->function != GP_FN_VARIABLE || constant->function != GP_FN_CONSTANT ||
      !gp_has(&certain, variable->index) || *b->query->constants[constant->index].bytes != '<')
    return false;
  gp_step *step = gp_add_step(b, chain, GP_STEP_EXTEND);
  step->expression = constant;
  step->slots[0] = variable->index;
  gp_put(&bound, variable->index);
  gp_chain_bind(b, chain, &bound);
  return true;
}

void gp_await_filter(gp_builder *b, gp_chain *chain, const gp_expression *e,
                     const gp_node *filtered) {
  if (e->function == GP_FN_AND) {
    for (uint32_t i = e->argument_count; i-- > 0;)
      gp_await_filter(b, chain, e->arguments[i], filtered);
    return;
  }
  gp_waiting_filter *filter =
      bind_in_advance(b, chain, e, filtered) ? NULL : gp_scope_alloc(b->scope, 1, sizeof *filter);
  if (!filter)
    return;
  *filter = (gp_waiting_filter){e, .movable = is_repeatable(e), .next = chain->filters};
  gp_expression_variables(e, &filter->variables);
  chain->filters = filter;
}

void gp_place_filters(gp_builder *b, gp_chain *chain, gp_waiting_filter *kept) {
  for (; chain->filters != kept; chain->filters = chain->filters->next)
    if (!chain->filters->placed)
      place(b, chain, chain->filters);
}
