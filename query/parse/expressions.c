/* The operators of expressions, by precedence. */
#include "query/parse/parser.h"

typedef const gp_expression *operand_parser(gp_parser *p);

void gp_parser_set_depth(gp_parser *p, gp_parsed_expression *expression, uint32_t depth) {
  expression->depth = depth;
  if (depth > p->deepest)
    p->deepest = depth;
  if (depth > GP_MOST_NESTING)
    gp_lexer_fail(&p->lexer, p->lexer.token.start, "the expression is more than %d operators deep",
                  GP_MOST_NESTING);
}

gp_parsed_expression *gp_parser_leaf(gp_parser *p, gp_function function, uint32_t index) {
  gp_parsed_expression *made = gp_parse_alloc(&p->arena, sizeof *made);
  if (!made)
    made = &p->spare_expression;
  *made = (gp_parsed_expression){.expression = {.function = function, .index = index}};
  gp_parser_set_depth(p, made, 1);
  return made;
}

gp_parsed_expression *gp_parser_apply(gp_parser *p, gp_function function, gp_parse_list arguments) {
  gp_parsed_expression *made = gp_parser_leaf(p, function, 0);
  made->expression.arguments = arguments.items;
  made->expression.argument_count = arguments.count;
  for (uint32_t i = 0; i < arguments.count; i++) {
    const uint32_t depth = ((const gp_parsed_expression *)made->expression.arguments[i])->depth;
    if (depth >= made->depth)
      gp_parser_set_depth(p, made, depth + 1);
  }
  return made;
}

void gp_append_expression(gp_parser *p, gp_parse_list *list, const gp_expression *expression) {
  gp_parse_append(&p->arena, list, &expression, sizeof(const gp_expression *));
}

const gp_expression *gp_parser_unary(gp_parser *p, gp_function function, const gp_expression *of) {
  gp_parse_list arguments = {0};
  gp_append_expression(p, &arguments, of);
  return &gp_parser_apply(p, function, arguments)->expression;
}

static const gp_expression *binary(gp_parser *p, gp_function function, const gp_expression *left,
                                   const gp_expression *right) {
  gp_parse_list arguments = {0};
  gp_append_expression(p, &arguments, left);
  gp_append_expression(p, &arguments, right);
  return &gp_parser_apply(p, function, arguments)->expression;
}

const gp_expression *gp_parser_all_of(gp_parser *p, gp_parse_list conditions) {
  if (conditions.count > 1)
    return &gp_parser_apply(p, GP_FN_AND, conditions)->expression;
  return conditions.count ? *(const gp_expression **)conditions.items : NULL;
}

const gp_expression *gp_parse_read(gp_parser *p, gp_function function) {
  const gp_mention mention = gp_parse_variable(p);
  if (p->level->allows_aggregates)
    gp_parse_append(&p->arena, &p->level->reads, &mention, sizeof mention);
  gp_parsed_expression *made = gp_parser_leaf(p, function, mention.variable);
  made->mention = mention;
  return &made->expression;
}

const gp_expression *gp_parse_bracketed(gp_parser *p) {
  gp_expect(p, "(", "'('");
  const gp_expression *expression = gp_parse_expression(p);
  gp_expect(p, ")", "an operator or ')'");
  return expression;
}

static const gp_expression *parse_primary(gp_parser *p) {
  if (gp_at_kind(p, GP_TOKEN_VARIABLE))
    return gp_parse_read(p, GP_FN_VARIABLE);
  if (gp_at(p, "("))
    return gp_parse_bracketed(p);
  if (gp_at_constant(p) && !gp_at_iri(p))
    return &gp_parser_leaf(p, GP_FN_CONSTANT, gp_parse_constant(p))->expression;
  return gp_parse_call(p);
}

static const gp_expression *parse_unary(gp_parser *p) {
  if (gp_accept(p, "!"))
    return gp_parser_unary(p, GP_FN_NOT, parse_primary(p));
  if (gp_accept(p, "+"))
    return gp_parser_unary(p, GP_FN_PLUS, parse_primary(p));
  if (gp_accept(p, "-"))
    return gp_parser_unary(p, GP_FN_NEGATE, parse_primary(p));
  return parse_primary(p);
}

static const gp_expression *parse_product(gp_parser *p) {
  const gp_expression *left = parse_unary(p);
  for (;;)
    if (gp_accept(p, "*"))
      left = binary(p, GP_FN_MULTIPLY, left, parse_unary(p));
    else if (gp_accept(p, "/"))
      left = binary(p, GP_FN_DIVIDE, left, parse_unary(p));
    else
      return left;
}

/* In `?a -1` the sign was read as part of the number, but is the operator. */
static void split_sign(gp_parser *p) {
  gp_token *token = &p->lexer.token;
  if (gp_at_number(p) && (token->content.bytes[0] == '+' || token->content.bytes[0] == '-')) {
    token->kind = GP_TOKEN_SYMBOL;
    token->word[0] = token->content.bytes[0];
    token->end = token->start + 1;
  }
}

static const gp_expression *parse_sum(gp_parser *p) {
  const gp_expression *left = parse_product(p);
  for (;;) {
    split_sign(p);
    if (gp_accept(p, "+"))
      left = binary(p, GP_FN_ADD, left, parse_product(p));
    else if (gp_accept(p, "-"))
      left = binary(p, GP_FN_SUBTRACT, left, parse_product(p));
    else
      return left;
  }
}

void gp_parse_arguments(gp_parser *p, gp_parse_list *arguments) {
  gp_expect(p, "(", "'('");
  if (gp_at(p, "DISTINCT"))
    gp_lexer_fail(&p->lexer, p->lexer.token.start,
                  "DISTINCT is supported only in the built-in aggregates");
  if (gp_accept(p, ")"))
    return;
  do
    gp_append_expression(p, arguments, gp_parse_expression(p));
  while (gp_accept(p, ","));
  gp_expect(p, ")", "an operator, ',' or ')'");
}

static const gp_expression *parse_membership(gp_parser *p, const gp_expression *member) {
  gp_parse_list arguments = {0};
  gp_expect(p, "IN", "IN");
  gp_append_expression(p, &arguments, member);
  gp_parse_arguments(p, &arguments);
  return &gp_parser_apply(p, GP_FN_IN, arguments)->expression;
}

static const gp_expression *parse_comparison(gp_parser *p) {
  static const struct {
    const char *symbol;
    gp_function function;
  } comparisons[] = {{"=", GP_FN_EQUAL},          {"!=", GP_FN_NOT_EQUAL},
                     {"<", GP_FN_LESS},           {">", GP_FN_GREATER},
                     {"<=", GP_FN_LESS_OR_EQUAL}, {">=", GP_FN_GREATER_OR_EQUAL}};
  const gp_expression *left = parse_sum(p);
  for (size_t i = 0; i < sizeof comparisons / sizeof *comparisons; i++)
    if (gp_accept(p, comparisons[i].symbol))
      return binary(p, comparisons[i].function, left, parse_sum(p));
  if (gp_accept(p, "NOT"))
    return gp_parser_unary(p, GP_FN_NOT, parse_membership(p, left));
  return gp_at(p, "IN") ? parse_membership(p, left) : left;
}

/* A chain of any length is one application. */
static const gp_expression *parse_chain(gp_parser *p, const char *symbol, gp_function function,
                                        operand_parser *parse_operand) {
  const gp_expression *first = parse_operand(p);
  if (!gp_at(p, symbol))
    return first;
  gp_parse_list operands = {0};
  gp_append_expression(p, &operands, first);
  while (gp_accept(p, symbol))
    gp_append_expression(p, &operands, parse_operand(p));
  return &gp_parser_apply(p, function, operands)->expression;
}

static const gp_expression *parse_conjunction(gp_parser *p) {
  return parse_chain(p, "&&", GP_FN_AND, parse_comparison);
}

const gp_expression *gp_parse_expression(gp_parser *p) {
  return parse_chain(p, "||", GP_FN_OR, parse_conjunction);
}
