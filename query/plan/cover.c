#include "query/plan/cover.h"

#include <string.h>

enum {
  IN_CORE = GP_IN_CORE,
  BELOW_CORE = 2, /* reached from the core going forward */
  MERGED = 4,     /* below the core and merged, or an ancestor of such a vertex */
  REACHED = 8,
  FORWARD = 16, /* its triples are stored */
  REVERSE = 32  /* the links into it are, unless it is a hub */
};

static const gp_facts no_facts;

static const gp_facts *facts_of(const gp_query_graph *g, gp_atom atom) {
  return atom.is_variable ? &no_facts : &g->knowledge->facts[atom.index];
}

bool gp_may_enter_hub(const gp_knowledge *knowledge, const gp_pattern *pattern) {
  const gp_atom predicate = pattern->at[GP_P], object = pattern->at[GP_O];
  return knowledge->has_hubs &&
         (predicate.is_variable || knowledge->facts[predicate.index].enters_hubs) &&
         (object.is_variable || knowledge->facts[object.index].hub);
}

uint32_t gp_query_vertex(const gp_query_graph *g, gp_atom atom) {
  for (uint32_t v = 0; v < g->vertex_count; v++)
    if (gp_same_atom(g->vertices[v], atom))
      return v;
  return GP_NONE;
}

static uint32_t add_vertex(gp_query_graph *g, gp_atom atom) {
  const uint32_t known = gp_query_vertex(g, atom);
  if (known != GP_NONE)
    return known;
  g->vertices[g->vertex_count] = atom;
  g->is_merged[g->vertex_count] = facts_of(g, atom)->merged;
  return g->vertex_count++;
}

/* So far only the subjects are roots. */
static bool is_link_only(const gp_query_graph *g, uint32_t i) {
  const unsigned attach = g->knowledge->guarantee.attach;
  const gp_atom predicate = g->patterns[i].at[GP_P], object = g->patterns[i].at[GP_O];
  if ((attach & GP_ATTACH_TYPE) && (predicate.is_variable || facts_of(g, predicate)->type))
    return false;
  return !(attach & GP_ATTACH_LITERALS) || facts_of(g, predicate)->no_literals ||
         g->is_root[g->objects[i]] || (!object.is_variable && !facts_of(g, object)->literal);
}

static bool is_attribute_only(const gp_query_graph *g, uint32_t i) {
  const unsigned attach = g->knowledge->guarantee.attach;
  const gp_facts *predicate = facts_of(g, g->patterns[i].at[GP_P]);
  return ((attach & GP_ATTACH_TYPE) && predicate->type) ||
         ((attach & GP_ATTACH_LITERALS) &&
          (predicate->only_literals || facts_of(g, g->patterns[i].at[GP_O])->literal));
}

gpart_status gp_query_graph_build(gp_scope *scope, const gp_knowledge *knowledge,
                                  const gp_pattern *patterns, uint32_t count, gp_query_graph *g) {
  GP_ASSERT(count <= GP_MOST_PATTERNS);
  const size_t most = 2 * (size_t)count;
  *g = (gp_query_graph){knowledge,
                        patterns,
                        count,
                        .vertices = gp_scope_alloc(scope, most, sizeof(gp_atom)),
                        .subjects = gp_scope_alloc(scope, count, sizeof(uint32_t)),
                        .objects = gp_scope_alloc(scope, count, sizeof(uint32_t)),
                        .is_root = gp_scope_zeroed(scope, most, sizeof(bool)),
                        .is_merged = gp_scope_alloc(scope, most, sizeof(bool)),
                        .marks = gp_scope_alloc(scope, most, 1),
                        .depths = gp_scope_alloc(scope, most, sizeof(uint16_t))};
  if (gp_status(scope->ctx))
    return gp_status(scope->ctx);
  for (uint32_t i = 0; i < count; i++) {
    g->subjects[i] = add_vertex(g, patterns[i].at[GP_S]);
    g->objects[i] = add_vertex(g, patterns[i].at[GP_O]);
    g->is_root[g->subjects[i]] = true;
    g->is_merged[g->subjects[i]] |=
        facts_of(g, patterns[i].at[GP_P])->type && facts_of(g, patterns[i].at[GP_O])->merged_class;
  }
  for (uint32_t i = 0; i < count; i++)
    if (is_link_only(g, i))
      gp_put(&g->link_only, i);
  GP_FOR_EACH (i, &g->link_only)
    g->is_root[g->objects[i]] = true;
  return GPART_OK;
}

/* Gives `to` the mark `mark` if `from` has `needed`. Returns whether that is new. */
static bool pass(uint8_t *marks, uint32_t from, unsigned needed, uint32_t to, unsigned mark) {
  const bool changes = (marks[from] & needed) && (marks[to] & mark) != mark;
  marks[to] |= changes ? mark : 0;
  return changes;
}

static bool grow_core_over(gp_query_graph *g, uint32_t i) {
  const uint32_t s = g->subjects[i], o = g->objects[i];
  bool changed = false;
  if (facts_of(g, g->patterns[i].at[GP_P])->internal) {
    changed |= pass(g->marks, s, IN_CORE, o, IN_CORE);
    changed |= pass(g->marks, o, IN_CORE, s, IN_CORE);
  }
  if (g->knowledge->guarantee.closure) {
    changed |= pass(g->marks, s, IN_CORE | BELOW_CORE, o, BELOW_CORE);
    changed |= g->is_merged[o] && pass(g->marks, o, IN_CORE | BELOW_CORE, o, IN_CORE | MERGED);
    changed |= pass(g->marks, o, MERGED, s, IN_CORE | MERGED);
  }
  return changed;
}

/* Sweeps go both ways, so that a chain written in either order takes few. */
static void find_core(gp_query_graph *g, uint32_t root) {
  memset(g->marks, 0, g->vertex_count);
  g->marks[root] = IN_CORE;
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t j = 0; j < 2 * g->pattern_count; j++) {
      const uint32_t i = j < g->pattern_count ? j : 2 * g->pattern_count - 1 - j;
      changed |= gp_has(&g->link_only, i) && grow_core_over(g, i);
    }
  }
}

/* A step over an internal predicate is free only within the core: a hop reaches a replica, and the
 * replica's neighbours are with its owner. */
static void replay_hops(gp_query_graph *g) {
  const gp_guarantee *guarantee = &g->knowledge->guarantee;
  for (uint32_t hop = 0; hop < guarantee->hop_count; hop++) {
    const unsigned stored = (guarantee->hops[hop] & GP_FORWARD ? FORWARD : 0) |
                            (guarantee->hops[hop] & GP_REVERSE ? REVERSE : 0);
    for (uint32_t v = 0; v < g->vertex_count; v++)
      pass(g->marks, v, IN_CORE | REACHED, v, stored);
    GP_FOR_EACH (i, &g->link_only) {
      pass(g->marks, g->subjects[i], stored & FORWARD, g->objects[i], REACHED);
      if (!gp_may_enter_hub(g->knowledge, &g->patterns[i]))
        pass(g->marks, g->objects[i], stored & REVERSE, g->subjects[i], REACHED);
    }
  }
  for (uint32_t v = 0; guarantee->closure && v < g->vertex_count; v++)
    pass(g->marks, v, IN_CORE | BELOW_CORE, v, FORWARD);
}

/* Trails start from the core, and may walk any pattern. */
static gp_bits replay_trails(gp_query_graph *g) {
  gp_bits walked = {{0}};
  for (uint32_t v = 0; v < g->vertex_count; v++)
    g->depths[v] = g->marks[v] & IN_CORE;
  for (uint32_t s = 0; s < g->knowledge->trail_step_count; s++) {
    const gp_trail_step *step = &g->knowledge->trails[s];
    const uint32_t *from = step->reverse ? g->objects : g->subjects,
                   *to = step->reverse ? g->subjects : g->objects;
    for (uint32_t v = 0; v < g->vertex_count; v++)
      g->depths[v] &= (uint16_t)((1U << step->depth) - 1);
    for (uint32_t i = 0; i < g->pattern_count; i++)
      if ((g->depths[from[i]] >> (step->depth - 1) & 1U) &&
          (!step->iri ||
           gp_same_atom(g->patterns[i].at[GP_P], (gp_atom){false, step->predicate})) &&
          !(step->reverse && gp_may_enter_hub(g->knowledge, &g->patterns[i]))) {
        g->depths[to[i]] |= (uint16_t)(1U << step->depth);
        gp_put(&walked, i);
      }
  }
  return walked;
}

gp_bits gp_cover_of(gp_query_graph *g, uint32_t root) {
  GP_ASSERT(root < g->vertex_count && g->is_root[root]);
  find_core(g, root);
  replay_hops(g);
  gp_bits cover = replay_trails(g);
  for (uint32_t i = 0; i < g->pattern_count; i++) {
    const unsigned subject = g->marks[g->subjects[i]], object = g->marks[g->objects[i]];
    const bool if_link = (object & REVERSE) || is_attribute_only(g, i);
    const bool if_attribute =
        (subject & IN_CORE) || (gp_has(&g->link_only, i) && (object & REVERSE));
    const bool if_into_hub =
        (subject & IN_CORE) || !gp_may_enter_hub(g->knowledge, &g->patterns[i]);
    if ((subject & FORWARD) || (if_link && if_attribute && if_into_hub))
      gp_put(&cover, i);
  }
  return cover;
}

/* A variable joins patterns, and so does a constant root. An attached literal is never a vertex. */
static bool joins_at(const gp_query_graph *g, uint32_t i, int position) {
  const gp_atom atom = g->patterns[i].at[position];
  if (atom.is_variable || position == GP_P)
    return atom.is_variable;
  return g->is_root[position == GP_S ? g->subjects[i] : g->objects[i]] &&
         !(facts_of(g, atom)->literal && g->knowledge->guarantee.attach & GP_ATTACH_LITERALS);
}

static bool touch(const gp_query_graph *g, uint32_t i, uint32_t j) {
  for (int a = 0; a < 3; a++)
    for (int b = 0; b < 3; b++)
      if (gp_same_atom(g->patterns[i].at[a], g->patterns[j].at[b]) && joins_at(g, i, a) &&
          joins_at(g, j, b))
        return true;
  return false;
}

gp_bits gp_component_of(const gp_query_graph *g, uint32_t pattern) {
  gp_bits component = {{0}}, waiting = {{0}};
  gp_put(&component, pattern);
  for (uint32_t i = pattern; i != GP_NONE; i = gp_next(&waiting, 0)) {
    waiting.words[i / 64] &= ~(1ULL << i % 64);
    for (uint32_t j = 0; j < g->pattern_count; j++)
      if (!gp_has(&component, j) && touch(g, i, j)) {
        gp_put(&component, j);
        gp_put(&waiting, j);
      }
  }
  return component;
}
