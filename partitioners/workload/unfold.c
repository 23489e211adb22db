#include "partitioners/workload/unfold.h"

#include <math.h>

typedef struct {
  gpart_context *ctx;
  gp_ledger *ledger;
  const gp_judge *judge;
  const gp_query_shape *shape;
  bool sides;
  uint32_t variable_count;
} unfolding;

/* What a tree from one root holds. */
typedef struct {
  gp_tree tree;
  gp_bits blocks; /* the later ones that it holds whole */
  double cost;
} candidate;

/* Takes a step over the pattern if its near end has a way. A cycle's last step leads to a copy. */
static bool step_over(const gp_pattern *pattern, bool reverse, gp_way *ways, bool *reached,
                      gp_tree *tree) {
  const uint32_t near = pattern->at[reverse ? GP_O : GP_S].index,
                 far = pattern->at[reverse ? GP_S : GP_O].index;
  if (!reached[near] || ways[near].depth == GP_MAX_TRAIL_DEPTH)
    return false;
  gp_way way = ways[near];
  way.predicates[way.depth] = pattern->at[GP_P].is_variable ? GP_NONE : pattern->at[GP_P].index;
  way.reverse[way.depth++] = reverse;
  gp_tree_add_way(tree, &way);
  ways[far] = reached[far] ? ways[far] : way;
  reached[far] = true;
  return true;
}

/* Forward steps go first: a subject has few triples, while an object may have many. No step goes
 * back out of a hub. */
static bool reach_all(const gp_knowledge *knowledge, const gp_pattern *patterns, gp_bits left,
                      gp_way *ways, bool *reached, gp_tree *tree) {
  for (bool reverse = false; !gp_is_empty(&left);) {
    gp_bits taken = {{0}};
    GP_FOR_EACH (i, &left)
      if ((!reverse || (gp_is_empty(&taken) && !gp_may_enter_hub(knowledge, &patterns[i]))) &&
          step_over(&patterns[i], reverse, ways, reached, tree))
        gp_put(&taken, i);
    if (reverse && gp_is_empty(&taken))
      return false;
    reverse = gp_is_empty(&taken);
    gp_drop_all(&left, &taken);
  }
  return true;
}

/* Adds the blocks below `parent` that can be reached whole. Each sees only its ancestors'
 * vertices. */
static void add_sides(const unfolding *u, uint32_t parent, const gp_way *ways, const bool *reached,
                      candidate *c) {
  gp_scope scope = {.ctx = u->ctx};
  gp_way *own_ways = gp_scope_alloc(&scope, u->variable_count, sizeof *own_ways);
  bool *own_reached = gp_scope_alloc(&scope, u->variable_count, sizeof *own_reached);
  for (uint32_t b = parent + 1; b < u->shape->block_count && !gp_status(u->ctx); b++) {
    const gp_block *block = &u->shape->blocks[b];
    if (block->parent != parent)
      continue;
    memcpy(own_ways, ways, u->variable_count * sizeof *ways);
    memcpy(own_reached, reached, u->variable_count * sizeof *reached);
    gp_bits all = {{0}};
    for (uint32_t i = 0; i < block->count; i++)
      gp_put(&all, i);
    gp_tree side = {.ctx = u->ctx};
    if (reach_all(&u->judge->knowledge, u->shape->patterns + block->first, all, own_ways,
                  own_reached, &side)) {
      gp_tree_add_tree(&c->tree, &side);
      gp_put(&c->blocks, b);
      add_sides(u, b, own_ways, own_reached, c);
    }
    gp_tree_free(&side);
  }
  gp_scope_close(&scope);
}

static candidate try_root(const unfolding *u, uint32_t block, const gp_bits *component,
                          uint32_t root, double enough) {
  candidate c = {.tree.ctx = u->ctx, .cost = INFINITY};
  gp_scope scope = {.ctx = u->ctx};
  gp_way *ways = gp_scope_zeroed(&scope, u->variable_count, sizeof *ways);
  bool *reached = gp_scope_zeroed(&scope, u->variable_count, sizeof *reached);
  if (ways && reached) {
    reached[root] = true;
    if (reach_all(&u->judge->knowledge, u->shape->patterns + u->shape->blocks[block].first,
                  *component, ways, reached, &c.tree)) {
      if (u->sides)
        add_sides(u, block, ways, reached, &c);
      const gp_trail_step *steps = gp_scope_keep(&scope, gp_tree_steps(&c.tree, u->judge, false));
      c.cost = steps ? gp_ledger_cost(u->ledger, steps, c.tree.count, enough, false) : INFINITY;
    }
  }
  gp_scope_close(&scope);
  return c;
}

/* Whether the vertex is an end of one of the patterns. */
static bool touches(const gp_query_graph *graph, const gp_bits *patterns, uint32_t v) {
  GP_FOR_EACH (i, patterns)
    if (graph->subjects[i] == v || graph->objects[i] == v)
      return true;
  return false;
}

/* A component that the hops hold already needs no trail, unless something hangs from it. */
static candidate best_root(const unfolding *u, uint32_t block, gp_query_graph *graph,
                           const gp_bits *component) {
  candidate best = {.tree.ctx = u->ctx, .cost = INFINITY};
  const bool bare = !u->sides || u->shape->block_count == 1;
  for (uint32_t v = 0; bare && v < graph->vertex_count; v++) {
    const gp_bits cover = graph->is_root[v] ? gp_cover_of(graph, v) : (gp_bits){{0}};
    if (gp_within(component, &cover))
      return (candidate){.tree.ctx = u->ctx};
  }
  for (uint32_t v = 0; v < graph->vertex_count && best.cost > 0 && !gp_status(u->ctx); v++) {
    if (!graph->is_root[v] || !touches(graph, component, v))
      continue;
    candidate c = try_root(u, block, component, graph->vertices[v].index, best.cost);
    gp_tree_free(c.cost < best.cost ? &best.tree : &c.tree);
    best = c.cost < best.cost ? c : best;
  }
  return best;
}

static double unfold_block(const unfolding *u, uint32_t b, gp_bits *held, gp_tree *tree) {
  const gp_block *block = &u->shape->blocks[b];
  gp_scope scope = {.ctx = u->ctx};
  gp_query_graph graph;
  gp_bits seen = {{0}};
  double cost = 0;
  gp_query_graph_build(&scope, &u->judge->knowledge, u->shape->patterns + block->first,
                       block->count, &graph);
  for (uint32_t i = 0; i < block->count && !gp_status(u->ctx); i++) {
    if (gp_has(&seen, i))
      continue;
    const gp_bits component = gp_component_of(&graph, i);
    gp_put_all(&seen, &component);
    candidate best = best_root(u, b, &graph, &component);
    cost += best.cost;
    gp_put_all(held, &best.blocks);
    gp_tree_add_tree(tree, &best.tree);
    gp_tree_free(&best.tree);
  }
  gp_scope_close(&scope);
  return cost;
}

double gp_unfold_shape(gp_ledger *ledger, const gp_judge *judge, const gp_query_shape *shape,
                       bool sides, gp_tree *tree) {
  unfolding u = {tree->ctx, ledger, judge, shape, sides, 0};
  for (uint32_t i = 0; i < 3 * shape->pattern_count; i++) {
    const gp_atom atom = shape->patterns[i / 3].at[i % 3];
    u.variable_count =
        atom.is_variable && atom.index >= u.variable_count ? atom.index + 1 : u.variable_count;
  }
  gp_bits held = {{0}};
  double cost = 0;
  for (uint32_t b = 0; b < shape->block_count; b++)
    cost += gp_has(&held, b) ? 0 : unfold_block(&u, b, &held, tree);
  return cost;
}
