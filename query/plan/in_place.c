#include "query/plan/in_place.h"

#include <string.h>

bool gp_holds_in_place(gp_builder *b, gp_atom root, const gp_matched *patterns) {
  gp_scope scope = {.ctx = b->scope->ctx};
  uint32_t total = 0, held = 0;
  for (const gp_matched *m = patterns; m; m = m->earlier)
    total += m->count;
  gp_pattern *together =
      total <= GP_MOST_PATTERNS ? gp_scope_alloc(&scope, total, sizeof *together) : NULL;
  total = 0;
  for (const gp_matched *m = patterns; together && m; total += m->count, m = m->earlier)
    memcpy(together + total, m->patterns, m->count * sizeof *together);
  gp_query_graph graph;
  if (together &&
      !gp_query_graph_build(&scope, &b->catalogue->knowledge, together, total, &graph)) {
    const uint32_t vertex = gp_query_vertex(&graph, root);
    const gp_bits cover = vertex == GP_NONE ? (gp_bits){{0}} : gp_cover_of(&graph, vertex);
    while (held < patterns->count && gp_has(&cover, held))
      held++;
  }
  gp_scope_close(&scope);
  return held == patterns->count;
}

static uint32_t count_in_node(gp_builder *b, gp_atom root, const gp_matched *matched,
                              const gp_node *node);

static uint32_t count_in_expression(gp_builder *b, gp_atom root, const gp_matched *matched,
                                    const gp_expression *e) {
  uint32_t count =
      e && e->function == GP_FN_EXISTS ? count_in_node(b, root, matched, e->pattern) : 0;
  for (uint32_t i = 0; e && i < e->argument_count; i++)
    count += count_in_expression(b, root, matched, e->arguments[i]);
  return count;
}

/* What a node's other sides build on is, most often, the leftmost basic graph pattern below it. */
static uint32_t count_in_node(gp_builder *b, gp_atom root, const gp_matched *matched,
                              const gp_node *node) {
  if (!node || node->kind == GP_NODE_SELECT || node->kind == GP_NODE_GROUP)
    return 0;
  if (node->kind == GP_NODE_BGP)
    return node->pattern_count > 0 &&
           gp_holds_in_place(b, root, &(gp_matched){node->patterns, node->pattern_count, matched});
  const gp_node *first = node;
  while (first->left && first->kind != GP_NODE_UNION)
    first = first->left;
  const gp_matched more = {first->patterns, first->pattern_count, matched};
  const gp_matched *after = first->pattern_count > 0 ? &more : matched;
  return count_in_node(b, root, matched, node->left) + count_in_node(b, root, after, node->right) +
         count_in_expression(b, root, after, node->expression);
}

uint32_t gp_count_in_place(gp_builder *b, gp_atom root, const gp_matched *matched,
                           const gp_upcoming *upcoming) {
  enum { MOST_NODES = 32 }; /* keeps planning quick for a query of hundreds */
  uint32_t count = 0;
  for (int i = 0; upcoming && i < MOST_NODES; i++, upcoming = upcoming->later)
    count += count_in_node(b, root, matched, upcoming->node->right) +
             count_in_expression(b, root, matched, upcoming->node->expression);
  return count;
}
