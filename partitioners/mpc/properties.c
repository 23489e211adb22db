#include "partitioners/mpc/properties.h"

#include "host/containers/order.h"
#include "host/runtime/threads.h"

/* Counts a range's links by predicate in `cursors`; or, given `edges`, writes them there. */
static inline void visit_links(const gp_job *job, int range, int ranges, uint64_t *cursors,
                               gp_edge *edges) {
  const gp_graph graph = *job->graph;
  const gp_vertices vertices = job->placement->vertices;
  const uint64_t end = gp_range_begin(vertices.count, range + 1, ranges);
  for (uint32_t v = (uint32_t)gp_range_begin(vertices.count, range, ranges); v < end; v++) {
    const uint32_t subject = vertices.terms[v];
    for (uint64_t t = graph.offsets[subject], last = graph.offsets[subject + 1]; t < last; t++) {
      const uint32_t object = graph.objects[t];
      if (!gp_is_link(vertices.rule, graph.predicates[t], object) || object == subject)
        continue;
      const uint64_t at = cursors[graph.predicates[t]]++;
      if (edges)
        edges[at] = (gp_edge){v, vertices.of_term[object]};
    }
  }
}

gpart_status gp_properties_collect(const gp_job *job, gp_scope *scope, gp_properties *properties) {
  const uint32_t predicates = job->graph->predicate_count;
  const size_t stride = (size_t)predicates + 16; /* no two ranges share a cache line */
  const int ranges = gp_threads_for(job->ctx, job->graph->triple_count);
  gp_scope scratch = {.ctx = job->ctx};
  uint64_t *cursors = gp_scope_zeroed(&scratch, stride * ranges, sizeof *cursors);
  uint64_t *links = gp_scope_zeroed(&scratch, predicates, sizeof *links);
  *properties = (gp_properties){
      .offsets = gp_scope_zeroed(scope, (size_t)predicates + 1, sizeof(uint64_t)),
      .predicates = gp_scope_alloc(scope, predicates, sizeof(uint32_t)),
      .edges = gp_scope_alloc(scope, job->placement->vertices.link_count, sizeof(gp_edge))};
  if (gp_status(job->ctx))
    return gp_scope_close(&scratch);
#pragma omp parallel for num_threads(ranges)
  for (int i = 0; i < ranges; i++)
    visit_links(job, i, ranges, cursors + stride * i, NULL);
  for (int i = 0; i < ranges; i++)
    for (uint32_t p = 0; p < predicates; p++)
      links[p] += cursors[stride * i + p];
  const uint32_t *rising = gp_order_by(&scratch, links, predicates);
  if (!rising)
    return gp_scope_close(&scratch);

  uint64_t total = 0;
  for (const uint32_t *p = rising; p < rising + predicates; p++) {
    for (int i = 0; i < ranges; i++) {
      const uint64_t count = cursors[stride * i + *p];
      cursors[stride * i + *p] = total;
      total += count;
    }
    if (links[*p] > 0) {
      properties->predicates[properties->count] = *p;
      properties->offsets[++properties->count] = total;
    }
  }
#pragma omp parallel for num_threads(ranges)
  for (int i = 0; i < ranges; i++)
    visit_links(job, i, ranges, cursors + stride * i, properties->edges);
  return gp_scope_close(&scratch);
}
