/* Making the nodes of the algebra. */
#include "query/parse/parser.h"

void gp_parser_count_pattern(gp_parser *p) {
  if (++p->pattern_count > GP_MOST_PATTERNS)
    gp_lexer_fail(&p->lexer, p->lexer.token.start,
                  "the query has more than %d triple patterns and operators", GP_MOST_PATTERNS);
}

gp_node *gp_parser_node(gp_parser *p, gp_node node) {
  gp_parser_count_pattern(p);
  gp_node *made = gp_parse_alloc(&p->arena, sizeof *made);
  if (!made)
    made = &p->spare_node;
  *made = node;
  return made;
}

const gp_node *gp_parser_or_empty(gp_parser *p, const gp_node *node) {
  return node ? node : gp_parser_node(p, (gp_node){.kind = GP_NODE_BGP});
}

const gp_node *gp_parser_join(gp_parser *p, const gp_node *left, const gp_node *right) {
  if (!left || !right)
    return left ? left : right;
  return gp_parser_node(p, (gp_node){.kind = GP_NODE_JOIN, .left = left, .right = right});
}

const gp_node *gp_parser_filter(gp_parser *p, const gp_node *left, const gp_expression *condition) {
  if (!condition)
    return left;
  return gp_parser_node(p, (gp_node){.kind = GP_NODE_FILTER,
                                     .left = gp_parser_or_empty(p, left),
                                     .expression = condition});
}

const gp_node *gp_parser_extend(gp_parser *p, const gp_node *left, uint32_t variable,
                                const gp_expression *expression) {
  return gp_parser_node(p, (gp_node){.kind = GP_NODE_EXTEND,
                                     .left = gp_parser_or_empty(p, left),
                                     .expression = expression,
                                     .variable = variable});
}
