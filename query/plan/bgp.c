/* Planning a basic graph pattern: in place if the part at hand holds it, and else as the fewest
 * subqueries, the selective ones first. */
#include "query/plan/describe.h"
#include "query/plan/in_place.h"
#include "query/plan/order.h"
#include "query/plan/subquery.h"

#include <math.h>

/* Asking every part for each solution costs this many times less than it seems, next to gathering
 * the subquery's matches once: those must be copied and indexed. */
static const double gathering_cost = 8;

typedef struct {
  gp_builder *builder;
  gp_measured bgp;
  gp_query_graph graph;
  gp_decomposition decomposition;
  gp_bits done; /* the patterns matched so far */
  gp_matched all;
  const gp_upcoming *upcoming;
} planning;

static gp_bits variables_of(const planning *p, const gp_bits *patterns) {
  gp_bits variables = {{0}};
  GP_FOR_EACH (i, patterns)
    gp_pattern_variables(&p->bgp.patterns[i], &variables);
  return variables;
}

/* Of the roots whose covers hold these patterns: a constant or bound one, which spares all parts
 * but one; else the one that is bound first, which drops replicas soonest. GP_NONE if none will be
 * bound. */
static uint32_t choose_root(planning *p, const gp_bits *patterns, const gp_bits *bound) {
  const gp_query_graph *g = &p->graph;
  const gp_bits *covers = p->decomposition.root_covers;
  for (uint32_t v = 0; v < g->vertex_count; v++)
    if ((!g->vertices[v].is_variable || gp_has(bound, g->vertices[v].index)) &&
        gp_within(patterns, &covers[v]))
      return v;
  gp_order_patterns(p->bgp.patterns, p->bgp.statistics, patterns, bound, p->bgp.order);
  for (uint32_t i = 0; i < gp_shared(patterns, patterns); i++) {
    const uint32_t subject = g->subjects[p->bgp.order[i]], object = g->objects[p->bgp.order[i]];
    if (gp_within(patterns, &covers[subject]) || gp_within(patterns, &covers[object]))
      return gp_within(patterns, &covers[subject]) ? subject : object;
  }
  return GP_NONE;
}

static uint32_t joins_spared(const planning *p, gp_atom root) {
  return gp_count_in_place(p->builder, root, &p->all, p->upcoming);
}

/* Another root may hold more of what is still to come. */
static uint32_t look_ahead(const planning *p, const gp_bits *patterns, uint32_t root) {
  const gp_query_graph *g = &p->graph;
  uint32_t most = joins_spared(p, g->vertices[root]);
  GP_FOR_EACH (i, patterns)
    for (int end = 0; end < 2 && p->upcoming; end++) {
      const uint32_t v = end ? g->objects[i] : g->subjects[i];
      const uint32_t spared = v != root && gp_within(patterns, &p->decomposition.root_covers[v])
                                  ? joins_spared(p, g->vertices[v])
                                  : 0;
      root = spared > most ? v : root;
      most = spared > most ? spared : most;
    }
  return root;
}

/* What a cover has left to match, and from which root. */
static gp_subquery settle(planning *p, const gp_cover *cover, const gp_bits *done,
                          const gp_bits *bound, gp_bits *patterns) {
  static const char *const reasons[] = {
      [GP_AT_PRIMARIES] =
          "no root's owner is sure to store it, so each part gives its primary copies",
      [GP_IN_ONE_PART] = "one part has all the triples that can match",
      [GP_ALONG_CHAINS] = "every chain is whole in some part; the matches are made distinct"};
  *patterns = cover->patterns;
  gp_drop_all(patterns, done);
  if (cover->placing != GP_AT_ROOT)
    return (gp_subquery){.placing = cover->placing, .reason = reasons[cover->placing]};
  uint32_t root = choose_root(p, patterns, bound);
  if (root == GP_NONE) {
    *patterns = cover->patterns;
    root = choose_root(p, patterns, bound);
  }
  GP_ASSERT(root != GP_NONE);
  root = look_ahead(p, patterns, root);
  return (gp_subquery){
      .placing = GP_AT_ROOT,
      .root = p->graph.vertices[root],
      .reason = gp_describe_cover(p->builder->scope, p->builder->query, &p->graph, root)};
}

/* Evaluates the cover once, apart from the chain, and joins with its matches. */
static void add_gathered(planning *p, gp_chain *chain, const gp_cover *cover) {
  gp_builder *b = p->builder;
  gp_relation *relation = gp_scope_zeroed(b->scope, 1, sizeof *relation);
  if (!relation)
    return;
  gp_chain source = gp_chain_new(&relation->chain);
  gp_bits patterns;
  gp_subquery wanted = settle(p, cover, &(gp_bits){{0}}, &source.certain, &patterns);
  wanted.gathered = true;
  gp_add_subquery(b, &source, &p->bgp, &patterns, &wanted);
  source.spread = true;
  relation->distinct = cover->placing == GP_ALONG_CHAINS;
  relation->table.variables = gp_list_bits(b, &source.certain, &relation->table.width);
  relation->input = relation->table;
  gp_finish_relation(b, relation, &source);
  gp_add_probe(b, chain, relation, &source.certain, source.rows);
}

static bool is_better_gathered(planning *p, const gp_chain *chain, const gp_cover *cover,
                               const gp_subquery *wanted) {
  const gp_bits variables = variables_of(p, &cover->patterns), none = {{0}};
  if (cover->placing == GP_ALONG_CHAINS || gp_needs_gathering(p->builder, chain))
    return true;
  if (chain->rows <= 1 || !gp_is_empty(&chain->substituted) || cover->placing == GP_IN_ONE_PART)
    return false;
  if (cover->placing == GP_AT_ROOT && joins_spared(p, wanted->root) > 0)
    return false;
  const double alone =
      gp_order_patterns(p->bgp.patterns, p->bgp.statistics, &cover->patterns, &none, p->bgp.order)
          .cost;
  if (gp_shared(&variables, &chain->possible) == 0)
    return gp_shared(&cover->patterns, &cover->patterns) > 1 ||
           alone < p->builder->catalogue->part_count * gathering_cost;
  const bool one_part = cover->placing == GP_AT_ROOT &&
                        (!wanted->root.is_variable || gp_has(&chain->certain, wanted->root.index));
  return !one_part && gp_shared(&variables, &chain->certain) > 0 &&
         chain->rows * p->builder->catalogue->part_count > gathering_cost * alone;
}

static void add_cover(planning *p, gp_chain *chain, const gp_cover *cover) {
  gp_bits patterns;
  gp_subquery wanted = settle(p, cover, &p->done, &chain->certain, &patterns);
  wanted.joins = chain->has_data;
  const bool had_anchor = chain->has_anchor;
  gp_chain_join(p->builder, chain);
  if (is_better_gathered(p, chain, cover, &wanted)) {
    chain->has_anchor = had_anchor; /* the matches come to the solutions */
    add_gathered(p, chain, cover);
  } else {
    gp_add_subquery(p->builder, chain, &p->bgp, &patterns, &wanted);
    chain->spread = true;
    chain->has_anchor = wanted.placing == GP_AT_ROOT;
    chain->anchor = wanted.root;
  }
  gp_put_all(&p->done, &cover->patterns);
}

/* The cover that is cheapest to add, with what it hands on to the others counted in. */
static const gp_cover *next_cover(planning *p, const gp_chain *chain) {
  const gp_cover *best = NULL;
  double least = INFINITY;
  for (const gp_cover *cover = p->decomposition.covers;
       cover < p->decomposition.covers + p->decomposition.count; cover++) {
    gp_bits left = cover->patterns;
    gp_drop_all(&left, &p->done);
    if (gp_is_empty(&left))
      continue;
    const gp_estimate estimate =
        gp_order_patterns(p->bgp.patterns, p->bgp.statistics, &left, &chain->certain, p->bgp.order);
    if (!best || estimate.cost + gathering_cost * estimate.rows < least) {
      least = estimate.cost + gathering_cost * estimate.rows;
      best = cover;
    }
  }
  return best;
}

/* Sends each solution to the owner of a vertex that it has bound, if that holds all the
 * patterns. */
static bool add_at_earlier_root(planning *p, gp_chain *chain, const gp_bits *all) {
  gp_builder *b = p->builder;
  gp_subquery whole = {.placing = GP_AT_ROOT,
                       .joins = true,
                       .reason = "the owner of a vertex that was matched before stores these too"};
  if (gp_needs_gathering(b, chain) ||
      !gp_find_earlier_root(b->scope->ctx, &b->catalogue->knowledge, &p->all, &whole.root))
    return false;
  gp_chain_join(b, chain);
  gp_add_subquery(b, chain, &p->bgp, all, &whole);
  chain->has_anchor = true;
  chain->anchor = whole.root;
  return true;
}

static void add_decomposed(planning *p, gp_chain *chain, const gp_bits *all) {
  gp_builder *b = p->builder;
  const uint32_t count = p->all.count;
  gp_extent *extents = gp_scope_alloc(b->scope, count, sizeof *extents);
  for (uint32_t i = 0; extents && i < count; i++)
    extents[i] = p->bgp.statistics[i].extent;
  if (gp_query_graph_build(b->scope, &b->catalogue->knowledge, p->bgp.patterns, count, &p->graph) ||
      gp_decompose(b->scope, &p->graph, extents, &p->decomposition))
    return;
  if (!p->decomposition.local && add_at_earlier_root(p, chain, all))
    return;
  b->plan->local &= p->decomposition.local;
  for (const gp_cover *cover; !gp_status(b->scope->ctx) && (cover = next_cover(p, chain));)
    add_cover(p, chain, cover);
}

void gp_add_patterns(gp_builder *b, gp_chain *chain, const gp_pattern *patterns, uint32_t count) {
  planning p = {b, .bgp = {patterns, gp_scope_alloc(b->scope, count, sizeof(gp_pattern_statistics)),
                           gp_scope_alloc(b->scope, count, sizeof(uint32_t))}};
  p.all = (gp_matched){patterns, count, chain->matched};
  p.upcoming = chain->upcoming;
  gp_matched *matched = gp_scope_alloc(b->scope, 1, sizeof *matched);
  gp_bits all = {{0}};
  for (uint32_t i = 0; i < count && !gp_status(b->scope->ctx); i++) {
    gp_measure_pattern(b->scope, b->catalogue, &patterns[i], &p.bgp.statistics[i]);
    gp_put(&all, i);
  }
  if (gp_status(b->scope->ctx))
    return;
  gp_subquery whole = {.placing = GP_IN_ONE_PART, .in_place = chain->has_data};
  if (b->catalogue->part_count == 1 && !b->scope->ctx->ranks) {
    whole.reason = "there is one part";
  } else if (chain->has_anchor) {
    whole.placing = GP_AT_ROOT;
    whole.root = chain->anchor;
    whole.reason = gp_root_holds(b->scope->ctx, &b->catalogue->knowledge, &p.all, chain->anchor)
                       ? "the part that made the bindings stores these too"
                       : NULL;
  }
  if (whole.reason)
    gp_add_subquery(b, chain, &p.bgp, &all, &whole);
  else
    add_decomposed(&p, chain, &all);
  chain->has_data = true;
  *matched = p.all;
  chain->matched = matched;
}
