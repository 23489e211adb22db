#include "partitioners/path/store_paths.h"

#include "host/containers/order.h"

/* The triples by the step that stores them. A step is a pair of components, the same one twice for
 * what lies within it; the pairs ascend. */
typedef struct {
  uint64_t *pairs;  /* by triple */
  uint32_t *order;  /* the triples by pair */
  uint32_t *firsts; /* by component: where its pairs begin in `order` */
  uint16_t *taken;  /* by place in `order`: the last part that took the step there, plus 1 */
  uint64_t *chosen; /* the triples of the part at hand */
  uint32_t chosen_count;
} steps;

static gpart_status index_steps(const gp_job *job, gp_scope *scope, const gp_digraph *digraph,
                                steps *s) {
  const gp_graph *graph = job->graph;
  const gp_vertices *vertices = &job->placement->vertices;
  const uint32_t count = (uint32_t)graph->triple_count;
  *s = (steps){gp_scope_alloc(scope, count, sizeof(uint64_t)),
               NULL,
               gp_scope_zeroed(scope, (size_t)vertices->count + 1, sizeof(uint32_t)),
               gp_scope_zeroed(scope, (size_t)count + 1, sizeof(uint16_t)),
               gp_scope_alloc(scope, count, sizeof(uint64_t)),
               0};
  if (gp_status(job->ctx))
    return gp_status(job->ctx);
  for (uint32_t v = 0; v < vertices->count; v++)
    for (uint64_t t = graph->offsets[vertices->terms[v]];
         t < graph->offsets[vertices->terms[v] + 1]; t++) {
      const bool link = gp_is_link(vertices->rule, graph->predicates[t], graph->objects[t]);
      const uint64_t from = digraph->component[v];
      s->pairs[t] =
          from << 32 | (link ? digraph->component[vertices->of_term[graph->objects[t]]] : from);
      s->firsts[from + 1]++;
    }
  for (uint32_t v = 0; v < vertices->count; v++)
    s->firsts[v + 1] += s->firsts[v];
  s->order = gp_order_by(scope, s->pairs, count);
  return gp_status(job->ctx);
}

static void take_step(steps *s, uint64_t from, uint32_t to, uint32_t part) {
  const uint64_t pair = from << 32 | to;
  const uint32_t end = s->firsts[from + 1];
  uint32_t low = s->firsts[from];
  for (uint32_t high = end; low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    if (s->pairs[s->order[middle]] < pair)
      low = middle + 1;
    else
      high = middle;
  }
  for (; low < end && s->pairs[s->order[low]] == pair && s->taken[low] != part + 1; low++) {
    s->taken[low] = (uint16_t)(part + 1);
    s->chosen[s->chosen_count++] = s->order[low];
  }
}

static void store_chosen(gp_job *job, steps *s, uint32_t part) {
  gp_placement *placement = job->placement;
  gp_scope scope = {.ctx = job->ctx};
  const uint32_t *rising = gp_order_by(&scope, s->chosen, s->chosen_count);
  for (uint32_t i = 0; rising && i < s->chosen_count; i++) {
    const uint64_t t = s->chosen[rising[i]];
    gp_triple_set_append(job->ctx, &placement->parts[part].stored, t, t + 1);
    placement->primary_parts[t] = (uint16_t)part;
  }
  s->chosen_count = 0;
  gp_scope_close(&scope);
}

gpart_status gp_store_paths(gp_job *job, const gp_digraph *graph, const gp_lists *paths,
                            const uint32_t *path_parts) {
  gp_scope scope = {.ctx = job->ctx};
  gp_lists parts_of_paths = {paths->count,
                             gp_scope_alloc(&scope, (size_t)paths->count + 1, sizeof(uint32_t)),
                             (uint32_t *)path_parts};
  for (uint32_t i = 0; parts_of_paths.offsets && i <= paths->count; i++)
    parts_of_paths.offsets[i] = i;
  gp_lists held;
  steps s;
  if (gp_status(job->ctx) || gp_invert_lists(&scope, &parts_of_paths, job->options->parts, &held) ||
      index_steps(job, &scope, graph, &s))
    return gp_scope_close(&scope);
  for (uint32_t part = held.count; part-- > 0 && !gp_status(job->ctx);) {
    for (const uint32_t *path = held.items + held.offsets[part];
         path < held.items + held.offsets[part + 1]; path++)
      for (uint32_t i = paths->offsets[*path]; i < paths->offsets[*path + 1]; i++) {
        take_step(&s, paths->items[i], paths->items[i], part);
        if (i > paths->offsets[*path])
          take_step(&s, paths->items[i - 1], paths->items[i], part);
      }
    store_chosen(job, &s, part);
  }
  return gp_scope_close(&scope);
}
