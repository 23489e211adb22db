/* The greedy order can trap itself: one property that is cheap early may shut out several. An
 * exchange gives one property back, and takes more in its place. */
#include "partitioners/mpc/selection.h"

#include <string.h>

/* The largest internal properties are tried for the smallest crossing ones, and the whole search
 * takes at most so many steps for each link. */
enum { MOST_GIVEN = 64, MOST_WANTED = 128, STEPS_PER_LINK = 8, LEAST_STEPS = 20000000 };

typedef struct {
  gp_selection *selection;
  uint64_t last_step;
  uint32_t given[MOST_GIVEN], given_count;
  uint32_t wanted[MOST_WANTED], wanted_count;
  bool *traded;                            /* by property: it came or went in an even exchange */
  uint32_t out, in[MOST_WANTED], in_count; /* the best exchange found */
} search;

static void try_without(search *x, uint32_t property) {
  uint32_t in[MOST_WANTED];
  const uint32_t count = gp_select_greedily(x->selection, x->wanted, x->wanted_count, in);
  /* An even exchange may open the way to a better one, but no property takes part in two. */
  if (count > x->in_count && (count > 1 || !(x->traded[property] || x->traded[in[0]]))) {
    x->out = property;
    x->in_count = count;
    memcpy(x->in, in, count * sizeof *in);
  }
}

static void add_all(gp_selection *s, const uint32_t *properties, uint32_t count) {
  for (uint32_t i = 0; i < count; i++)
    gp_forest_add(&s->forest, &s->properties, properties[i]);
}

/* Tries the forest without each of these properties in turn. Halving them by their links adds each
 * only a few times, where starting anew would add each once for every other. */
static void leave_each_out(search *x, const uint32_t *given, uint32_t count) {
  gp_selection *s = x->selection;
  if (x->in_count > 1 || s->forest.steps > x->last_step || count == 0)
    return;
  if (count == 1) {
    try_without(x, given[0]);
    return;
  }
  uint64_t total = 0, first_links = gp_property_links(&s->properties, given[0]);
  for (uint32_t i = 0; i < count; i++)
    total += gp_property_links(&s->properties, given[i]);
  uint32_t first = 1;
  while (first + 1 < count && 3 * first_links < total)
    first_links += gp_property_links(&s->properties, given[first++]);
  const gp_forest_mark before = s->forest.now;
  add_all(s, given + first, count - first);
  leave_each_out(x, given, first);
  gp_forest_undo(&s->forest, before);
  add_all(s, given, first);
  leave_each_out(x, given + first, count - first);
}

static bool exchange_once(search *x) {
  gp_selection *s = x->selection;
  x->given_count = x->wanted_count = x->in_count = 0;
  for (uint32_t i = 0; i < s->open_count && x->wanted_count < MOST_WANTED; i++)
    if (!s->internal[s->open[i]])
      x->wanted[x->wanted_count++] = s->open[i];
  if (x->wanted_count < 2)
    return false;
  gp_forest_undo(&s->forest, s->start);
  for (uint32_t i = s->open_count; i-- > 0;) {
    if (s->internal[s->open[i]] && x->given_count < MOST_GIVEN)
      x->given[x->given_count++] = s->open[i];
    else if (s->internal[s->open[i]])
      gp_forest_add(&s->forest, &s->properties, s->open[i]);
  }
  leave_each_out(x, x->given, x->given_count);
  if (x->in_count == 0)
    return false;
  s->internal[x->out] = false;
  for (uint32_t i = 0; i < x->in_count; i++)
    s->internal[x->in[i]] = true;
  if (x->in_count == 1)
    x->traded[x->out] = x->traded[x->in[0]] = true;
  return true;
}

gpart_status gp_exchange_properties(gp_selection *s) {
  gpart_context *ctx = s->job->ctx;
  const uint64_t links = s->properties.offsets[s->properties.count];
  search x = {s,
              s->forest.steps +
                  (links * STEPS_PER_LINK > LEAST_STEPS ? links * STEPS_PER_LINK : LEAST_STEPS),
              .traded = gp_alloc_zeroed(ctx, s->properties.count, sizeof(bool))};
  while (!gp_status(ctx) && s->forest.steps <= x.last_step && exchange_once(&x)) {
  }
  gp_free(ctx, x.traded);
  return gp_status(ctx);
}
