#include "query/plan/decompose.h"

#include <math.h>
#include <string.h>

/* The search for the fewest covers starts with the greedy choice, and stops after this many
 * steps. */
enum { SEARCH_STEPS = 20000 };

typedef struct {
  gp_cover *covers; /* none within another */
  uint32_t count;
  const gp_extent *extents;

  uint32_t *trial, *best, best_count;
  double best_size;
  uint32_t steps;
} search;

static void offer(search *s, gp_placing placing, const gp_bits *patterns) {
  uint32_t kept = 0;
  for (uint32_t i = 0; i < s->count; i++)
    if (gp_within(patterns, &s->covers[i].patterns))
      return;
  for (uint32_t i = 0; i < s->count; i++)
    if (!gp_within(&s->covers[i].patterns, patterns))
      s->covers[kept++] = s->covers[i];
  gp_cover cover = {placing, *patterns, s->extents ? INFINITY : 1};
  GP_FOR_EACH (i, patterns)
    cover.size = s->extents ? fmin(cover.size, s->extents[i].size) : 1;
  s->covers[kept] = cover;
  s->count = kept + 1;
}

/* Follows link-only patterns head to tail, forward from this one and then backward. */
static gp_bits chain_through(const gp_query_graph *g, uint32_t pattern) {
  gp_bits chain = {{0}};
  gp_put(&chain, pattern);
  uint32_t head = g->objects[pattern], tail = g->subjects[pattern];
  for (bool grew = true; grew;) {
    grew = false;
    GP_FOR_EACH (i, &g->link_only) {
      if (gp_has(&chain, i) || (g->subjects[i] != head && g->objects[i] != tail))
        continue;
      gp_put(&chain, i);
      grew = true;
      if (g->subjects[i] == head)
        head = g->objects[i];
      else
        tail = g->subjects[i];
    }
  }
  return chain;
}

static void offer_without_owners(search *s, const gp_query_graph *g, uint32_t pattern) {
  gp_bits together = {{0}};
  const uint32_t part = s->extents ? s->extents[pattern].only_part : GP_NONE;
  for (uint32_t i = 0; part != GP_NONE && i < g->pattern_count; i++)
    if (s->extents[i].only_part == part)
      gp_put(&together, i);
  if (part != GP_NONE)
    offer(s, GP_IN_ONE_PART, &together);
  if (g->knowledge->guarantee.whole_chains && gp_has(&g->link_only, pattern)) {
    const gp_bits chain = chain_through(g, pattern);
    if (gp_shared(&chain, &chain) > 1)
      offer(s, GP_ALONG_CHAINS, &chain);
  }
}

/* Some cover must hold the first pattern left; those that hold most of the rest are tried first. */
static void extend(search *s, const gp_bits *left, uint32_t depth, double size) {
  const uint32_t first = gp_next(left, 0);
  if (first == GP_NONE) {
    if (depth < s->best_count || size < s->best_size) {
      memcpy(s->best, s->trial, depth * sizeof *s->best);
      s->best_count = depth;
      s->best_size = size;
    }
    return;
  }
  for (uint32_t above = GP_NONE, most; above > 1 && depth < s->best_count; above = most) {
    most = 0;
    for (uint32_t i = 0; i < s->count; i++) {
      const uint32_t held =
          gp_has(&s->covers[i].patterns, first) ? gp_shared(&s->covers[i].patterns, left) : 0;
      most = held < above && held > most ? held : most;
    }
    for (uint32_t i = 0; i < s->count; i++) {
      const gp_cover *cover = &s->covers[i];
      if (!gp_has(&cover->patterns, first) || gp_shared(&cover->patterns, left) != most ||
          depth >= s->best_count || (++s->steps > SEARCH_STEPS && s->best_count != GP_NONE))
        continue;
      gp_bits rest = *left;
      gp_drop_all(&rest, &cover->patterns);
      s->trial[depth] = i;
      extend(s, &rest, depth + 1, size + cover->size);
    }
  }
}

static bool is_local(const gp_query_graph *g, const search *s) {
  gp_bits seen = {{0}};
  for (uint32_t i = 0; i < g->pattern_count; i++) {
    if (gp_has(&seen, i))
      continue;
    const gp_bits component = gp_component_of(g, i);
    gp_put_all(&seen, &component);
    bool held = false;
    for (uint32_t c = 0; c < s->count; c++)
      held |= gp_within(&component, &s->covers[c].patterns);
    if (!held)
      return false;
  }
  return true;
}

gpart_status gp_decompose(gp_scope *scope, gp_query_graph *g, const gp_extent *extents,
                          gp_decomposition *d) {
  const uint32_t n = g->pattern_count;
  search s = {gp_scope_alloc(scope, 3 * (size_t)n, sizeof(gp_cover)),
              0,
              extents,
              gp_scope_alloc(scope, n, sizeof(uint32_t)),
              gp_scope_alloc(scope, n, sizeof(uint32_t)),
              .best_count = GP_NONE};
  *d = (gp_decomposition){.covers = gp_scope_alloc(scope, n, sizeof(gp_cover)),
                          .root_covers = gp_scope_zeroed(scope, g->vertex_count, sizeof(gp_bits))};
  const bool owners = g->knowledge->guarantee.hop_count > 0;
  for (uint32_t v = 0; owners && v < g->vertex_count && !gp_status(scope->ctx); v++) {
    if (g->is_root[v])
      d->root_covers[v] = gp_cover_of(g, v);
    if (!gp_is_empty(&d->root_covers[v]))
      offer(&s, GP_AT_ROOT, &d->root_covers[v]);
  }
  if (gp_status(scope->ctx))
    return gp_status(scope->ctx);
  gp_bits all = {{0}};
  for (uint32_t i = 0; i < n; i++) {
    gp_bits alone = {{0}};
    gp_put(&alone, i);
    gp_put(&all, i);
    if (!owners)
      offer_without_owners(&s, g, i);
    offer(&s, GP_AT_PRIMARIES, &alone);
  }
  extend(&s, &all, 0, 0);
  GP_ASSERT(s.best_count <= n);
  for (d->count = 0; d->count < s.best_count; d->count++)
    d->covers[d->count] = s.covers[s.best[d->count]];
  d->local = is_local(g, &s);
  return GPART_OK;
}
