#include "query/plan/variables.h"

static void put_atom(gp_atom atom, gp_bits *set) {
  if (atom.is_variable)
    gp_put(set, atom.index);
}

void gp_pattern_variables(const gp_pattern *pattern, gp_bits *set) {
  for (int position = 0; position < 3; position++)
    put_atom(pattern->at[position], set);
}

void gp_expression_variables(const gp_expression *expression, gp_bits *set) {
  if (!expression)
    return;
  if (expression->function == GP_FN_VARIABLE || expression->function == GP_FN_BOUND)
    gp_put(set, expression->index);
  if (expression->function == GP_FN_EXISTS)
    gp_node_variables(expression->pattern, GP_MENTIONED, set);
  for (uint32_t i = 0; i < expression->argument_count; i++)
    gp_expression_variables(expression->arguments[i], set);
}

static void values_variables(const gp_node *node, gp_use use, gp_bits *set) {
  for (uint32_t column = 0; column < node->variable_count; column++) {
    bool counts = true;
    for (uint64_t row = 0; use == GP_CERTAIN && counts && row < node->row_count; row++)
      counts = node->cells[row * node->variable_count + column] != GP_NONE;
    if (counts)
      gp_put(set, node->variables[column]);
  }
}

/* Of a GROUP or a SELECT. */
static void projected_variables(const gp_node *node, gp_use use, gp_bits *set) {
  gp_bits below = {{0}};
  if (use == GP_CERTAIN)
    gp_node_variables(node->left, use, &below);
  for (uint32_t i = 0; i < node->variable_count; i++)
    if (use != GP_CERTAIN || gp_has(&below, node->variables[i]))
      gp_put(set, node->variables[i]);
  for (uint32_t i = 0; use != GP_CERTAIN && i < node->aggregate_count; i++)
    gp_put(set, node->aggregates[i].result);
}

static void certain_in_both(const gp_node *node, gp_bits *set) {
  gp_bits left = {{0}}, right = {{0}};
  gp_node_variables(node->left, GP_CERTAIN, &left);
  gp_node_variables(node->right, GP_CERTAIN, &right);
  gp_keep_only(&left, &right);
  gp_put_all(set, &left);
}

void gp_node_variables(const gp_node *node, gp_use use, gp_bits *set) {
  const gp_node_kind kind = node->kind;
  if (kind == GP_NODE_BGP) {
    for (uint32_t i = 0; i < node->pattern_count; i++)
      gp_pattern_variables(&node->patterns[i], set);
  } else if (kind == GP_NODE_PATH) {
    put_atom(node->from, set);
    put_atom(node->to, set);
  } else if (kind == GP_NODE_VALUES) {
    values_variables(node, use, set);
  } else if (kind == GP_NODE_GROUP || kind == GP_NODE_SELECT) {
    projected_variables(node, use, set);
  } else if (kind == GP_NODE_UNION && use == GP_CERTAIN) {
    certain_in_both(node, set);
  } else {
    gp_node_variables(node->left, use, set);
    if (kind == GP_NODE_JOIN || kind == GP_NODE_UNION ||
        (kind == GP_NODE_OPTIONAL && use != GP_CERTAIN) ||
        (kind == GP_NODE_MINUS && use == GP_MENTIONED))
      gp_node_variables(node->right, use, set);
    if (kind == GP_NODE_EXTEND && use != GP_CERTAIN)
      gp_put(set, node->variable);
    if (use == GP_MENTIONED)
      gp_expression_variables(node->expression, set);
  }
}
