/* Group graph patterns, translated by section 18.2.2.6. */
#include "query/parse/parser.h"

typedef struct {
  const gp_node *node; /* all before the open block, without the filters */
  gp_triples_block block;
  gp_parse_list filters;
  gp_bits in_scope;
} group;

static void open_block(gp_parser *p, group *g) {
  g->block = (gp_triples_block){GP_BLOCK_PATTERN, p->block_count++, .in_scope = &g->in_scope};
}

static void close_block(gp_parser *p, group *g) {
  const gp_node bgp = {.kind = GP_NODE_BGP,
                       .pattern_count = g->block.patterns.count,
                       .patterns = g->block.patterns.items};
  const gp_node *triples = bgp.pattern_count ? gp_parser_node(p, bgp) : NULL;
  g->node = gp_parser_join(p, g->node, gp_parser_join(p, triples, g->block.paths));
  open_block(p, g);
}

static void parse_row(gp_parser *p, uint32_t width, gp_parse_list *cells) {
  for (uint32_t i = 0; i < width; i++) {
    if (!gp_at_constant(p) && !gp_at(p, "UNDEF"))
      gp_lexer_expected(&p->lexer, "an IRI, a literal or UNDEF for each variable of VALUES");
    gp_append_number(p, cells, gp_accept(p, "UNDEF") ? GP_NONE : gp_parse_constant(p));
  }
}

static void parse_column(gp_parser *p, gp_parse_list *variables, gp_bits *names) {
  const gp_mention mention = gp_parse_variable(p);
  if (gp_has(names, mention.name))
    gp_parser_refuse(p, mention, "is listed twice in VALUES");
  gp_put(names, mention.name);
  gp_append_number(p, variables, mention.variable);
}

const gp_node *gp_parse_values(gp_parser *p, gp_bits *in_scope) {
  gp_parse_list variables = {0}, cells = {0};
  gp_bits names = {{0}};
  const bool bracketed = !gp_at_kind(p, GP_TOKEN_VARIABLE);
  if (bracketed) {
    gp_expect(p, "(", "a variable or '('");
    while (gp_at_kind(p, GP_TOKEN_VARIABLE))
      parse_column(p, &variables, &names);
    gp_expect(p, ")", "a variable or ')'");
  } else {
    parse_column(p, &variables, &names);
  }
  gp_put_all(in_scope, &names);
  gp_expect(p, "{", "'{'");
  uint64_t rows = 0;
  for (; !gp_parser_failed(p) && !gp_accept(p, "}"); rows++) {
    if (bracketed)
      gp_expect(p, "(", "'(' or '}'");
    parse_row(p, variables.count, &cells);
    if (bracketed)
      gp_expect(p, ")", "')' after one value for each variable of VALUES");
  }
  return gp_parser_node(p, (gp_node){.kind = GP_NODE_VALUES,
                                     .variable_count = variables.count,
                                     .variables = variables.items,
                                     .row_count = rows,
                                     .cells = cells.items});
}

static const gp_node *combine(gp_parser *p, gp_node_kind kind, const gp_node *left,
                              const gp_node *right, const gp_expression *condition) {
  left = gp_parser_or_empty(p, left);
  right = gp_parser_or_empty(p, right);
  return gp_parser_node(
      p, (gp_node){.kind = kind, .left = left, .right = right, .expression = condition});
}

static const gp_node *parse_union(gp_parser *p, gp_bits *in_scope) {
  const gp_node *node = gp_parse_group(p, in_scope);
  while (gp_accept(p, "UNION"))
    node = combine(p, GP_NODE_UNION, node, gp_parse_group(p, in_scope), NULL);
  return node;
}

static void parse_bind(gp_parser *p, group *g) {
  gp_expect(p, "(", "'('");
  const gp_expression *expression = gp_parse_expression(p);
  gp_expect(p, "AS", "an operator or AS");
  const gp_mention target = gp_parse_variable(p);
  if (gp_has(&g->in_scope, target.name))
    gp_parser_refuse(p, target, "is already in scope, so BIND cannot assign it");
  gp_expect(p, ")", "')'");
  gp_put(&g->in_scope, target.name);
  g->node = gp_parser_extend(p, g->node, target.variable, expression);
}

static const gp_node *parse_unfiltered(gp_parser *p, gp_bits *in_scope,
                                       const gp_expression **condition);

/* Anything but triples and filters. */
static void parse_operator(gp_parser *p, group *g, const char *expected) {
  if (gp_at(p, "{")) {
    g->node = gp_parser_join(p, g->node, parse_union(p, &g->in_scope));
  } else if (gp_accept(p, "OPTIONAL")) {
    /* Only the group's own filters see the left side; those of a group within it do not. */
    const gp_expression *condition = NULL;
    const gp_node *right = parse_unfiltered(p, &g->in_scope, &condition);
    g->node = combine(p, GP_NODE_OPTIONAL, g->node, right, condition);
  } else if (gp_accept(p, "MINUS")) {
    gp_bits unseen = {{0}};
    g->node = combine(p, GP_NODE_MINUS, g->node, gp_parse_group(p, &unseen), NULL);
  } else if (gp_accept(p, "BIND")) {
    parse_bind(p, g);
  } else if (gp_accept(p, "VALUES")) {
    g->node = gp_parser_join(p, g->node, gp_parse_values(p, &g->in_scope));
  } else if (gp_at(p, "GRAPH")) {
    gp_lexer_fail(&p->lexer, p->lexer.token.start,
                  "GRAPH is not supported: the default graph is the union of all the data");
  } else if (gp_at(p, "SERVICE")) {
    gp_lexer_fail(&p->lexer, p->lexer.token.start,
                  "SERVICE is not supported: a query reads only its folder");
  } else {
    gp_lexer_expected(&p->lexer, expected);
  }
}

static void parse_elements(gp_parser *p, group *g) {
  bool needs_dot = false;
  while (!gp_at(p, "}") && !gp_parser_failed(p)) {
    const bool triples = !needs_dot && gp_at_triples(p);
    if (triples) {
      gp_parse_triples(p, &g->block);
    } else if (gp_accept(p, "FILTER")) {
      gp_append_expression(p, &g->filters, gp_parse_constraint(p));
    } else {
      close_block(p, g);
      parse_operator(p, g,
                     needs_dot ? "'.', ';', ',' or '}'"
                               : "a triple pattern, a keyword such as FILTER, or '}'");
    }
    needs_dot = !gp_accept(p, ".") && triples;
  }
  close_block(p, g);
}

static const gp_node *parse_unfiltered(gp_parser *p, gp_bits *in_scope,
                                       const gp_expression **condition) {
  group g = {0};
  open_block(p, &g);
  gp_expect(p, "{", "'{'");
  if (gp_accept(p, "SELECT"))
    g.node = gp_parse_subquery(p, &g.in_scope);
  else
    parse_elements(p, &g);
  gp_expect(p, "}", "'}'");
  gp_put_all(in_scope, &g.in_scope);
  *condition = gp_parser_all_of(p, g.filters);
  return g.node;
}

const gp_node *gp_parse_group(gp_parser *p, gp_bits *in_scope) {
  const gp_expression *condition = NULL;
  const gp_node *node = parse_unfiltered(p, in_scope, &condition);
  return gp_parser_filter(p, node, condition);
}
