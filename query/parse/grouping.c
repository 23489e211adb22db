/* GROUP BY and HAVING, translated by section 18.2.4.1. */
#include "query/parse/parser.h"

static void add_named_key(gp_parser *p, gp_grouping *grouping, gp_mention key) {
  if (!gp_has(&grouping->names, key.name))
    gp_append_number(p, &grouping->keys, key.variable);
  gp_put(&grouping->names, key.name);
}

static void parse_key(gp_parser *p, const gp_bits *in_scope, gp_grouping *grouping) {
  if (gp_at_kind(p, GP_TOKEN_VARIABLE)) {
    add_named_key(p, grouping, gp_parse_variable(p));
    return;
  }
  if (!gp_at_constraint(p))
    gp_lexer_expected(&p->lexer, "a variable or an expression to group by");
  const bool bracketed = gp_accept(p, "(");
  const gp_expression *key = bracketed ? gp_parse_expression(p) : gp_parse_constraint(p);
  if (bracketed && gp_accept(p, "AS")) {
    const gp_assignment assignment = {gp_parse_variable(p), .expression = key};
    if (gp_has(in_scope, assignment.target.name) ||
        gp_has(&grouping->names, assignment.target.name))
      gp_parser_refuse(p, assignment.target, "is already in scope, so GROUP BY cannot assign it");
    gp_parse_append(&p->arena, &grouping->assignments, &assignment, sizeof assignment);
    add_named_key(p, grouping, assignment.target);
  } else if (key->function == GP_FN_VARIABLE) {
    add_named_key(p, grouping, ((const gp_parsed_expression *)key)->mention);
  } else {
    gp_append_number(p, &grouping->keys,
                     gp_parser_name_value(p, key, "key", &grouping->assignments));
  }
  if (bracketed)
    gp_expect(p, ")", "an operator, AS or ')'");
}

void gp_parse_grouping(gp_parser *p, const gp_bits *in_scope, gp_grouping *grouping) {
  *grouping = (gp_grouping){.present = gp_accept(p, "GROUP")};
  if (grouping->present) {
    gp_expect(p, "BY", "BY");
    do
      parse_key(p, in_scope, grouping);
    while (gp_at_kind(p, GP_TOKEN_VARIABLE) || gp_at_constraint(p));
  }
  if (gp_accept(p, "HAVING")) {
    p->level->allows_aggregates = true;
    do
      gp_append_expression(p, &grouping->conditions, gp_parse_constraint(p));
    while (gp_at_constraint(p));
    p->level->allows_aggregates = false;
  }
}

const gp_node *gp_parser_assign(gp_parser *p, const gp_node *node, gp_parse_list assignments) {
  const gp_assignment *items = assignments.items;
  for (uint32_t i = 0; i < assignments.count; i++)
    if (items[i].expression)
      node = gp_parser_extend(p, node, items[i].target.variable, items[i].expression);
  return node;
}

/* HAVING and ORDER BY read a variable that is no key as its SAMPLE, unless SELECT assigns it. */
static gp_parse_list sample_ungrouped(gp_parser *p, const gp_bits *in_scope, gp_bits known) {
  gp_query_level *level = p->level;
  const gp_assignment *selected = level->selected.items;
  const gp_mention *reads = level->reads.items;
  for (uint32_t i = 0; i < level->selected.count; i++)
    if (selected[i].expression)
      gp_put(&known, selected[i].target.name);
  gp_parse_list samples = {0};
  for (uint32_t i = 0; i < level->reads.count; i++) {
    if (gp_has(&known, reads[i].name) || !gp_has(in_scope, reads[i].name))
      continue;
    gp_put(&known, reads[i].name);
    const gp_aggregate sample = {GP_SAMPLE, false, reads[i].variable,
                                 gp_parser_hidden(p, "aggregate"), gp_text_of("")};
    const gp_assignment assignment = {
        reads[i], .expression = &gp_parser_leaf(p, GP_FN_VARIABLE, sample.result)->expression};
    gp_parse_append(&p->arena, &level->aggregates, &sample, sizeof sample);
    gp_parse_append(&p->arena, &samples, &assignment, sizeof assignment);
  }
  return samples;
}

const gp_node *gp_parser_group(gp_parser *p, const gp_node *where, const gp_bits *in_scope,
                               const gp_grouping *grouping) {
  const gp_parse_list samples = sample_ungrouped(p, in_scope, grouping->names);
  const gp_node *keyed = gp_parser_assign(p, where, grouping->assignments);
  const gp_node group = {.kind = GP_NODE_GROUP,
                         .left =
                             gp_parser_or_empty(p, gp_parser_assign(p, keyed, p->level->arguments)),
                         .variable_count = grouping->keys.count,
                         .variables = grouping->keys.items,
                         .aggregate_count = p->level->aggregates.count,
                         .aggregates = p->level->aggregates.items};
  return gp_parser_assign(p, gp_parser_node(p, group), samples);
}
