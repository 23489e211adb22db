#include "partitioners/path/classes.h"

#include "host/containers/order.h"

/* A class that fails is undone, and that work is lost. It may be this many times the links. */
enum { MOST_WASTE = 4 };

/* The untyped vertices are class 0. */
typedef struct {
  uint32_t count;
  uint64_t *offsets;
  uint32_t *members;
} classes;

static gp_run types_of(const gp_graph *graph, uint32_t type, uint32_t term) {
  gp_run run = {graph->offsets[term], graph->offsets[term + 1]};
  while (run.begin < run.end && graph->predicates[run.begin] < type)
    run.begin++;
  uint64_t end = run.begin;
  while (end < run.end && graph->predicates[end] == type)
    end++;
  return (gp_run){run.begin, end};
}

/* Numbers the classes and counts their members at offsets[class + 2]; or, given room for the
 * members, lists them. */
static void visit_members(const gp_job *job, uint32_t *class_of_term, classes *c) {
  const gp_vertices *vertices = &job->placement->vertices;
  const uint32_t type = gp_graph_find_predicate(job->graph, GP_RDF_TYPE);
  for (uint32_t v = 0; v < vertices->count; v++) {
    const gp_run types = types_of(job->graph, type, vertices->terms[v]);
    for (uint64_t t = types.begin; t < types.end || t == types.begin; t++) {
      uint32_t index = 0;
      if (t < types.end) {
        uint32_t *known = &class_of_term[job->graph->objects[t]];
        index = *known = *known ? *known : c->count++;
      }
      if (c->members)
        c->members[c->offsets[index + 1]++] = v;
      else
        c->offsets[(size_t)index + 2]++;
    }
  }
}

static gpart_status collect(const gp_job *job, gp_scope *scope, classes *c) {
  const size_t terms = job->graph->terms.count;
  uint32_t *class_of_term = gp_scope_zeroed(scope, terms, sizeof *class_of_term);
  *c = (classes){1, gp_scope_zeroed(scope, terms + 3, sizeof(uint64_t)), NULL};
  if (gp_status(job->ctx))
    return gp_status(job->ctx);
  visit_members(job, class_of_term, c);
  for (size_t i = 0; i < c->count; i++)
    c->offsets[i + 2] += c->offsets[i + 1];
  c->members = gp_scope_alloc(scope, c->offsets[c->count + 1], sizeof *c->members);
  if (c->members)
    visit_members(job, class_of_term, c);
  return gp_status(job->ctx);
}

/* Definition 6. */
static const uint32_t *by_mean_count(gp_scope *scope, const classes *c, const double *path_counts) {
  uint64_t *keys = gp_scope_alloc(scope, c->count, sizeof *keys);
  for (uint32_t i = 0; keys && i < c->count; i++) {
    double sum = 0;
    for (uint64_t m = c->offsets[i]; m < c->offsets[i + 1]; m++)
      sum += path_counts[c->members[m]];
    const uint64_t size = c->offsets[i + 1] - c->offsets[i];
    keys[i] = size ? gp_key_of_double(sum / (double)size) : UINT64_MAX;
  }
  return keys ? gp_order_by(scope, keys, c->count) : NULL;
}

gpart_status gp_merge_classes(const gp_job *job, gp_merger *merger, const double *path_counts) {
  const gp_path_options *options = &job->options->path;
  gp_scope scope = {.ctx = job->ctx};
  classes c;
  const uint32_t *order = collect(job, &scope, &c) ? NULL : by_mean_count(&scope, &c, path_counts);
  const uint64_t most_waste =
      MOST_WASTE * (merger->graph->in.arc_count + merger->graph->in.vertex_count);
  uint64_t waste = 0;
  for (uint32_t i = 0; order && i < c.count && waste <= most_waste; i++) {
    if (options->merge_classes && i == options->merge_classes)
      break;
    const gp_merger_mark before = merger->now;
    const uint64_t steps = merger->steps;
    for (uint64_t m = c.offsets[order[i]]; m < c.offsets[order[i] + 1]; m++)
      if (!gp_merge(merger, c.members[m]) && !options->partial_classes) {
        gp_merger_undo(merger, before);
        waste += merger->steps - steps;
        break;
      }
  }
  return gp_scope_close(&scope);
}

gpart_status gp_list_merged_classes(const gp_job *job) {
  enum { HAS_MERGED = 1, HAS_OTHERS = 2 };
  const gp_graph *graph = job->graph;
  gp_placement *placement = job->placement;
  const uint32_t type = gp_graph_find_predicate(graph, GP_RDF_TYPE);
  uint8_t *instances = gp_alloc_zeroed(job->ctx, graph->terms.count, 1);
  for (uint32_t term = 0; instances && term < graph->terms.count; term++)
    for (gp_run types = types_of(graph, type, term); types.begin < types.end; types.begin++)
      instances[graph->objects[types.begin]] |= placement->merged[term] ? HAS_MERGED : HAS_OTHERS;
  size_t capacity = 0;
  for (uint32_t term = 0; instances && term < graph->terms.count; term++)
    if (instances[term] == HAS_MERGED && *gp_term_text(&graph->terms, term).bytes == '<' &&
        gp_reserve(job->ctx, &placement->merged_classes, &capacity,
                   placement->merged_class_count + 1, sizeof(uint32_t)))
      placement->merged_classes[placement->merged_class_count++] = term;
  gp_free(job->ctx, instances);
  return gp_status(job->ctx);
}
