/* Calls: the built-in functions, EXISTS, aggregates, and functions named by an IRI. */
#include "query/parse/parser.h"

typedef struct {
  const char *keyword;
  enum { FUNCTION, AGGREGATE, BOUND, EXISTS } form;
  int which; /* a gp_function or a gp_aggregate_kind */
  uint32_t least, most;
} built_in;

#define FUNCTION_ROW(name, least, most) {#name, FUNCTION, GP_FN_##name, least, most},

// clang-format off
static const built_in built_ins[] = {
  GP_NAMED_FUNCTIONS(FUNCTION_ROW)
  {"URI", FUNCTION, GP_FN_IRI, 1, 1},
  {"ISURI", FUNCTION, GP_FN_ISIRI, 1, 1},
  {"BOUND", .form = BOUND},
  {"EXISTS", .form = EXISTS},
  {"NOT", .form = EXISTS},
  {"COUNT", AGGREGATE, .which = GP_COUNT},
  {"SUM", AGGREGATE, .which = GP_SUM},
  {"MIN", AGGREGATE, .which = GP_MIN},
  {"MAX", AGGREGATE, .which = GP_MAX},
  {"AVG", AGGREGATE, .which = GP_AVG},
  {"SAMPLE", AGGREGATE, .which = GP_SAMPLE},
  {"GROUP_CONCAT", AGGREGATE, .which = GP_GROUP_CONCAT},
};
// clang-format on

static const built_in *built_in_at(const gp_parser *p) {
  if (gp_at_kind(p, GP_TOKEN_WORD))
    for (size_t i = 0; i < sizeof built_ins / sizeof *built_ins; i++)
      if (gp_at(p, built_ins[i].keyword))
        return &built_ins[i];
  return NULL;
}

static const gp_expression *parse_function(gp_parser *p, const built_in *function) {
  const size_t offset = p->lexer.token.start;
  gp_parse_list arguments = {0};
  gp_lexer_advance(&p->lexer);
  gp_parse_arguments(p, &arguments);
  if (arguments.count < function->least || arguments.count > function->most) {
    char range[32] = "";
    if (function->least < function->most)
      snprintf(range, sizeof range, "%u or ", function->least);
    gp_lexer_fail(&p->lexer, offset, "%s takes %s%u argument%s, not %u", function->keyword, range,
                  function->most, function->most == 1 ? "" : "s", arguments.count);
  }
  return &gp_parser_apply(p, (gp_function)function->which, arguments)->expression;
}

static const gp_expression *parse_bound(gp_parser *p) {
  gp_lexer_advance(&p->lexer);
  gp_expect(p, "(", "'('");
  const gp_expression *bound = gp_parse_read(p, GP_FN_BOUND);
  gp_expect(p, ")", "')'");
  return bound;
}

/* Its depth includes that of the expressions in its pattern, since readers recurse through it. */
static const gp_expression *parse_exists(gp_parser *p) {
  const bool negated = gp_accept(p, "NOT"), allowed = p->level->allows_aggregates;
  const uint32_t deepest_outside = p->deepest;
  gp_expect(p, "EXISTS", "EXISTS");
  p->level->allows_aggregates = false;
  p->deepest = 0;
  gp_bits in_scope = {{0}};
  const gp_node *pattern = gp_parser_or_empty(p, gp_parse_group(p, &in_scope));
  const uint32_t depth = p->deepest + 1;
  p->level->allows_aggregates = allowed;
  p->deepest = deepest_outside;
  gp_parsed_expression *exists = gp_parser_leaf(p, GP_FN_EXISTS, 0);
  exists->expression.pattern = pattern;
  gp_parser_set_depth(p, exists, depth);
  return negated ? gp_parser_unary(p, GP_FN_NOT, &exists->expression) : &exists->expression;
}

uint32_t gp_parser_name_value(gp_parser *p, const gp_expression *expression, const char *role,
                              gp_parse_list *assignments) {
  if (expression->function == GP_FN_VARIABLE)
    return expression->index;
  const gp_assignment assignment = {.target.variable = gp_parser_hidden(p, role),
                                    .expression = expression};
  gp_parse_append(&p->arena, assignments, &assignment, sizeof assignment);
  return assignment.target.variable;
}

static gp_text parse_separator(gp_parser *p) {
  if (!gp_accept(p, ";"))
    return gp_text_of(" ");
  gp_expect(p, "SEPARATOR", "SEPARATOR");
  gp_expect(p, "=", "'='");
  return gp_parse_copy(&p->arena, gp_parse_string(p));
}

/* The level collects the aggregate, and the expression reads its result. */
static const gp_expression *parse_aggregate(gp_parser *p, const built_in *function) {
  gp_query_level *level = p->level;
  if (!level->allows_aggregates)
    gp_lexer_fail(&p->lexer, p->lexer.token.start,
                  "%s may stand only in SELECT, HAVING and ORDER BY, outside other aggregates",
                  function->keyword);
  gp_lexer_advance(&p->lexer);
  gp_expect(p, "(", "'('");
  gp_aggregate aggregate = {(gp_aggregate_kind)function->which, gp_accept(p, "DISTINCT"), GP_NONE,
                            .separator = gp_text_of("")};
  level->allows_aggregates = false;
  if (aggregate.kind != GP_COUNT || !gp_accept(p, "*"))
    aggregate.argument =
        gp_parser_name_value(p, gp_parse_expression(p), "value", &level->arguments);
  level->allows_aggregates = true;
  if (aggregate.kind == GP_GROUP_CONCAT)
    aggregate.separator = parse_separator(p);
  gp_expect(p, ")", "')'");
  aggregate.result = gp_parser_hidden(p, "aggregate");
  gp_parse_append(&p->arena, &level->aggregates, &aggregate, sizeof aggregate);
  return &gp_parser_leaf(p, GP_FN_VARIABLE, aggregate.result)->expression;
}

static const gp_expression *parse_iri_call(gp_parser *p, bool needs_arguments) {
  const uint32_t iri = gp_parse_iri(p);
  if (!needs_arguments && !gp_at(p, "("))
    return &gp_parser_leaf(p, GP_FN_CONSTANT, iri)->expression;
  gp_parse_list arguments = {0};
  gp_parse_arguments(p, &arguments);
  gp_expression *call = &gp_parser_apply(p, GP_FN_CALL, arguments)->expression;
  call->index = iri;
  return call;
}

const gp_expression *gp_parse_call(gp_parser *p) {
  if (gp_at_iri(p))
    return parse_iri_call(p, false);
  const built_in *function = built_in_at(p);
  if (!function) {
    gp_lexer_expected(&p->lexer, "an expression");
    return &p->spare_expression.expression;
  }
  switch (function->form) {
  case AGGREGATE:
    return parse_aggregate(p, function);
  case BOUND:
    return parse_bound(p);
  case EXISTS:
    return parse_exists(p);
  default:
    return parse_function(p, function);
  }
}

bool gp_at_constraint(const gp_parser *p) {
  return gp_at(p, "(") || gp_at_iri(p) || built_in_at(p);
}

const gp_expression *gp_parse_constraint(gp_parser *p) {
  if (gp_at(p, "("))
    return gp_parse_bracketed(p);
  if (!gp_at_constraint(p))
    gp_lexer_expected(&p->lexer, "'(' or a function call");
  return gp_at_iri(p) ? parse_iri_call(p, true) : gp_parse_call(p);
}
