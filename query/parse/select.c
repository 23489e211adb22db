/* The SELECT clause and the solution modifiers, translated by sections 18.2.4 and 18.2.5. */
#include "query/parse/parser.h"

static void parse_selected(gp_parser *p) {
  gp_query_level *level = p->level;
  gp_assignment item = {0};
  const bool computed = gp_accept(p, "(");
  if (computed) {
    level->allows_aggregates = true;
    item.expression = gp_parse_expression(p);
    level->allows_aggregates = false;
    gp_expect(p, "AS", "an operator or AS");
  } else if (!gp_at_kind(p, GP_TOKEN_VARIABLE)) {
    gp_lexer_expected(&p->lexer, "a variable, '(' or '*'");
  }
  item.target = gp_parse_variable(p);
  if (computed)
    gp_expect(p, ")", "')'");
  else
    gp_parse_append(&p->arena, &level->reads, &item.target, sizeof item.target);
  item.reads_end = level->reads.count;
  gp_parse_append(&p->arena, &level->selected, &item, sizeof item);
}

/* REDUCED permits duplicates to be removed, and does not ask for it. */
void gp_parse_select_clause(gp_parser *p) {
  gp_query_level *level = p->level;
  level->distinct = !gp_accept(p, "REDUCED") && gp_accept(p, "DISTINCT");
  level->star_offset = p->lexer.token.start;
  level->selects_all = gp_accept(p, "*");
  if (!level->selects_all)
    do
      parse_selected(p);
    while (gp_at_kind(p, GP_TOKEN_VARIABLE) || gp_at(p, "("));
}

static bool at_order_key(const gp_parser *p) {
  return gp_at_kind(p, GP_TOKEN_VARIABLE) || gp_at(p, "ASC") || gp_at(p, "DESC") ||
         gp_at_constraint(p);
}

static gp_order_key parse_order_key(gp_parser *p, gp_parse_list *assignments) {
  if (!at_order_key(p))
    gp_lexer_expected(&p->lexer, "a variable or an expression to order by");
  const bool descending = gp_accept(p, "DESC");
  const gp_expression *key = NULL;
  if (descending || gp_accept(p, "ASC"))
    key = gp_parse_bracketed(p);
  else if (gp_at_kind(p, GP_TOKEN_VARIABLE))
    key = gp_parse_read(p, GP_FN_VARIABLE);
  else
    key = gp_parse_constraint(p);
  return (gp_order_key){gp_parser_name_value(p, key, "order", assignments), descending};
}

/* A key that is repeated can decide nothing, and leaving it out bounds their number. */
static bool is_repeated(gp_parse_list keys, gp_order_key key) {
  for (uint32_t i = 0; i < keys.count; i++)
    if (((const gp_order_key *)keys.items)[i].variable == key.variable)
      return true;
  return false;
}

static void parse_order(gp_parser *p, gp_node *select, gp_parse_list *assignments) {
  if (!gp_accept(p, "ORDER"))
    return;
  gp_expect(p, "BY", "BY");
  gp_parse_list keys = {0};
  p->level->allows_aggregates = true;
  do {
    const gp_order_key key = parse_order_key(p, assignments);
    if (!is_repeated(keys, key))
      gp_parse_append(&p->arena, &keys, &key, sizeof key);
  } while (at_order_key(p));
  p->level->allows_aggregates = false;
  select->order = keys.items;
  select->order_count = keys.count;
}

/* It stops at a count that no answer reaches, so that an offset and a limit can be added. */
static uint64_t parse_count(gp_parser *p) {
  const uint64_t most = UINT64_C(1) << 60;
  const gp_token *token = &p->lexer.token;
  if (!gp_at_kind(p, GP_TOKEN_INTEGER) || strchr("+-", token->content.bytes[0]))
    gp_lexer_expected(&p->lexer, "a whole number");
  uint64_t count = 0;
  for (size_t i = 0; i < token->content.length && count < most; i++)
    count = 10 * count + (uint64_t)(token->content.bytes[i] - '0');
  gp_lexer_advance(&p->lexer);
  return count < most ? count : most;
}

static void parse_limits(gp_parser *p, gp_node *select) {
  select->limit = gp_accept(p, "LIMIT") ? parse_count(p) : GP_NO_LIMIT;
  select->offset = gp_accept(p, "OFFSET") ? parse_count(p) : 0;
  if (select->limit == GP_NO_LIMIT && gp_accept(p, "LIMIT"))
    select->limit = parse_count(p);
}

/* Section 11.4: above a grouping, SELECT reads only `readable` and what it has assigned itself. */
static void check_grouped(gp_parser *p, gp_bits readable) {
  const gp_query_level *level = p->level;
  const gp_assignment *selected = level->selected.items;
  const gp_mention *reads = level->reads.items;
  if (level->selects_all)
    gp_lexer_fail(&p->lexer, level->star_offset,
                  "'*' cannot be used with GROUP BY or aggregates; name the variables");
  for (uint32_t i = 0, read = 0; i < level->selected.count; i++) {
    for (; read < selected[i].reads_end; read++)
      if (!gp_has(&readable, reads[read].name))
        gp_parser_refuse(p, reads[read], "is neither in GROUP BY nor within an aggregate");
    gp_put(&readable, selected[i].target.name);
  }
}

static void select_all(gp_parser *p, const gp_bits *in_scope) {
  const gp_mention *variables = p->level->variables.items;
  for (uint32_t i = 0; i < p->level->variables.count; i++)
    if (gp_has(in_scope, variables[i].name))
      gp_parse_append(&p->arena, &p->level->selected, &(gp_assignment){.target = variables[i]},
                      sizeof(gp_assignment));
}

static void project(gp_parser *p, const gp_bits *in_scope, gp_node *select) {
  if (p->level->selects_all)
    select_all(p, in_scope);
  const gp_assignment *selected = p->level->selected.items;
  gp_parse_list variables = {0};
  gp_bits projected = {{0}};
  for (uint32_t i = 0; i < p->level->selected.count; i++) {
    const gp_mention target = selected[i].target;
    const bool repeated = gp_has(&projected, target.name);
    if (selected[i].expression && (repeated || gp_has(in_scope, target.name)))
      gp_parser_refuse(p, target, "is already in scope, so SELECT cannot assign it");
    if (!repeated)
      gp_append_number(p, &variables, target.variable);
    gp_put(&projected, target.name);
  }
  select->variables = variables.items;
  select->variable_count = variables.count;
}

const gp_node *gp_parse_modifiers(gp_parser *p, const gp_node *where, const gp_bits *in_scope) {
  gp_node select = {.kind = GP_NODE_SELECT, .distinct = p->level->distinct};
  gp_grouping grouping;
  gp_parse_list order_values = {0};
  gp_bits visible = {{0}};
  gp_parse_grouping(p, in_scope, &grouping);
  parse_order(p, &select, &order_values);
  parse_limits(p, &select);
  const gp_node *values = gp_accept(p, "VALUES") ? gp_parse_values(p, &visible) : NULL;

  const gp_node *node = where;
  const bool grouped = grouping.present || p->level->aggregates.count > 0;
  if (grouped) {
    gp_bits readable = visible;
    gp_drop_all(&readable, in_scope);
    gp_put_all(&readable, &grouping.names);
    check_grouped(p, readable);
    node = gp_parser_group(p, where, in_scope, &grouping);
  }
  gp_put_all(&visible, grouped ? &grouping.names : in_scope);
  project(p, &visible, &select);
  node = gp_parser_filter(p, node, gp_parser_all_of(p, grouping.conditions));
  node = gp_parser_assign(p, gp_parser_join(p, node, values), p->level->selected);
  select.left = gp_parser_or_empty(p, gp_parser_assign(p, node, order_values));
  return gp_parser_node(p, select);
}

const gp_node *gp_parse_subquery(gp_parser *p, gp_bits *in_scope) {
  gp_query_level level = {.space = GP_SPACE_LEVELS + p->level_count++}, *outer = p->level;
  gp_bits inner = {{0}};
  p->level = &level;
  gp_parse_select_clause(p);
  gp_accept(p, "WHERE");
  const gp_node *select = gp_parse_modifiers(p, gp_parse_group(p, &inner), &inner);
  p->level = outer;
  const gp_assignment *selected = level.selected.items;
  for (uint32_t i = 0; i < level.selected.count; i++) {
    gp_parser_export(p, selected[i].target);
    gp_put(in_scope, selected[i].target.name);
  }
  return select;
}
