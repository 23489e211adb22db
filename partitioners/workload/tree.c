#include "partitioners/workload/tree.h"

void gp_tree_add_way(gp_tree *tree, const gp_way *way) {
  uint32_t at = 0; /* the first step below the one reached so far */
  for (uint32_t depth = 1; depth <= way->depth; depth++, at++) {
    const gp_trail_step wanted = {NULL, way->predicates[depth - 1], depth, way->reverse[depth - 1]};
    for (; at < tree->count && tree->steps[at].depth >= depth; at++)
      if (tree->steps[at].depth == depth && tree->steps[at].predicate == wanted.predicate &&
          tree->steps[at].reverse == wanted.reverse)
        break;
    if (at < tree->count && tree->steps[at].depth == depth)
      continue;
    if (!gp_reserve(tree->ctx, &tree->steps, &tree->capacity, tree->count + 1, sizeof wanted))
      return;
    memmove(tree->steps + at + 1, tree->steps + at, (tree->count++ - at) * sizeof wanted);
    tree->steps[at] = wanted;
  }
}

void gp_tree_add_tree(gp_tree *tree, const gp_tree *other) {
  gp_way way;
  for (uint32_t i = 0; i < other->count; i++) {
    way.depth = other->steps[i].depth;
    way.predicates[way.depth - 1] = other->steps[i].predicate;
    way.reverse[way.depth - 1] = other->steps[i].reverse;
    gp_tree_add_way(tree, &way);
  }
}

gp_trail_step *gp_tree_steps(const gp_tree *tree, const gp_judge *judge, bool named) {
  gp_trail_step *steps = gp_alloc(tree->ctx, tree->count, sizeof *steps);
  for (uint32_t i = 0; steps && i < tree->count; i++) {
    steps[i] = tree->steps[i];
    if (steps[i].predicate == GP_NONE)
      continue;
    const gp_text spelling = gp_term_set_text(&judge->workload->predicates, steps[i].predicate);
    steps[i].iri =
        named ? gp_format(tree->ctx, "%.*s", (int)spelling.length - 2, spelling.bytes + 1) : NULL;
    steps[i].predicate = judge->predicates[steps[i].predicate];
  }
  return steps;
}

void gp_tree_free(gp_tree *tree) {
  gp_free(tree->ctx, tree->steps);
  *tree = (gp_tree){.ctx = tree->ctx};
}
