/* From a query's algebra to its shape. */
#include "query/plan/join.h"
#include "query/workload/workload.h"

typedef struct {
  gp_workload *workload;
  const gp_query *query;
  gp_scope scope;
  gp_query_shape shape;
  gp_pattern *patterns;
  gp_block *blocks;
  uint32_t *numbers; /* by variable and then by constant: its variable in the shape, plus 1 */
  uint32_t variable_count;
} shaper;

/* Two patterns that name the same class or literal are not joined by that, so each gets its own. */
static gp_atom parameter(shaper *s, gp_atom atom, bool is_class) {
  const bool apart =
      !atom.is_variable && (is_class || *s->query->constants[atom.index].bytes == '"');
  uint32_t *number =
      &s->numbers[atom.is_variable ? atom.index : s->query->variable_count + atom.index];
  if (!apart && *number == 0)
    *number = ++s->variable_count;
  return (gp_atom){true, apart ? s->variable_count++ : *number - 1};
}

static uint32_t add_block(shaper *s, const gp_node *node, uint32_t parent) {
  if (node->pattern_count == 0)
    return parent;
  s->blocks[s->shape.block_count] = (gp_block){s->shape.pattern_count, node->pattern_count, parent};
  for (const gp_pattern *p = node->patterns; p < node->patterns + node->pattern_count; p++) {
    const gp_text predicate =
        p->at[GP_P].is_variable ? (gp_text){0} : s->query->constants[p->at[GP_P].index];
    gp_pattern *made = &s->patterns[s->shape.pattern_count++];
    made->at[GP_S] = parameter(s, p->at[GP_S], false);
    made->at[GP_P] = predicate.bytes
                         ? (gp_atom){false, gp_term_set_add(&s->workload->predicates, predicate)}
                         : parameter(s, p->at[GP_P], false);
    made->at[GP_O] = parameter(s, p->at[GP_O], gp_text_equal(predicate, gp_text_of(GP_RDF_TYPE)));
  }
  return s->shape.block_count++;
}

static bool repeats(const gp_property_path *path) {
  return path && (path->kind == GP_PATH_ZERO_OR_MORE || path->kind == GP_PATH_ONE_OR_MORE ||
                  path->kind == GP_PATH_SEQUENCE || repeats(path->left) || repeats(path->right));
}

static uint32_t add_node(shaper *s, const gp_node *node, uint32_t parent);

static void add_expression(shaper *s, const gp_expression *e, uint32_t parent) {
  if (e && e->function == GP_FN_EXISTS)
    add_node(s, e->pattern, parent);
  for (uint32_t i = 0; e && i < e->argument_count; i++)
    add_expression(s, e->arguments[i], parent);
}

/* Returns the block that what follows the node can build on, in place. After a path, a union or a
 * sub-select there is none, since the solutions may then be in any part. */
static uint32_t add_node(shaper *s, const gp_node *node, uint32_t parent) {
  gp_operands operands;
  switch (node->kind) {
  case GP_NODE_BGP:
    return add_block(s, node, parent);
  case GP_NODE_PATH:
    s->shape.repeats |= repeats(node->path);
    return GP_NONE;
  case GP_NODE_VALUES:
    return parent;
  case GP_NODE_JOIN:
    for (uint32_t i = 0, count = gp_flatten_join(&s->scope, node, &operands) ? 0 : operands.count;
         i < count; i++)
      parent = add_node(s, operands.operands[i], parent);
    return parent;
  case GP_NODE_UNION:
    add_node(s, node->left, parent);
    add_node(s, node->right, parent);
    return GP_NONE;
  case GP_NODE_GROUP:
  case GP_NODE_SELECT:
    add_node(s, node->left, GP_NONE);
    return GP_NONE;
  default:
    parent = add_node(s, node->left, parent);
    add_expression(s, node->expression, node->right ? add_node(s, node->right, parent) : parent);
    return parent;
  }
}

gpart_status gp_workload_add_query(gp_workload *workload, const gp_query *query, const char *name,
                                   uint64_t count) {
  shaper s = {
      workload, query, {.ctx = workload->scope.ctx}, .shape = {.name = name, .queries = count}};
  s.shape.patterns = s.patterns = gp_scope_alloc(&s.scope, GP_MOST_PATTERNS, sizeof *s.patterns);
  s.shape.blocks = s.blocks = gp_scope_alloc(&s.scope, GP_MOST_PATTERNS, sizeof *s.blocks);
  s.numbers =
      gp_scope_zeroed(&s.scope, query->variable_count + query->constant_count, sizeof *s.numbers);
  if (!gp_status(s.scope.ctx))
    add_node(&s, query->root, GP_NONE);
  if (!gp_status(s.scope.ctx))
    gp_workload_add(workload, &s.shape);
  return gp_scope_close(&s.scope);
}
