/* What is merged is measured on the result: two groups in one part merge more than was planned. A
 * vertex is merged unless it is, or descends from, the object of a cut link. */
#include "partitioners/common/methods.h"
#include "partitioners/path/classes.h"

/* Queues the merged objects of the subject's links that it shows not to be. */
static uint32_t unmerge_objects(const gp_job *job, uint32_t subject, uint32_t *queue,
                                uint32_t count) {
  const gp_graph *graph = job->graph;
  const gp_placement *placement = job->placement;
  bool *merged = placement->merged;
  for (uint64_t t = graph->offsets[subject]; t < graph->offsets[subject + 1]; t++) {
    const uint32_t object = graph->objects[t];
    if (gp_is_link(placement->vertices.rule, graph->predicates[t], object) && merged[object] &&
        (!merged[subject] || placement->owners[subject] != placement->owners[object])) {
      merged[object] = false;
      queue[count++] = object;
    }
  }
  return count;
}

gpart_status gp_find_merged(gp_job *job) {
  gp_placement *placement = job->placement;
  const gp_vertices *vertices = &placement->vertices;
  placement->merged = gp_alloc_zeroed(job->ctx, job->graph->terms.count, sizeof(bool));
  uint32_t *queue = gp_alloc(job->ctx, vertices->count, sizeof *queue), count = 0;
  if (placement->merged && queue) {
    for (uint32_t v = 0; v < vertices->count; v++)
      placement->merged[vertices->terms[v]] = true;
    for (uint32_t v = 0; v < vertices->count; v++)
      if (placement->merged[vertices->terms[v]])
        count = unmerge_objects(job, vertices->terms[v], queue, count);
    for (uint32_t i = 0; i < count; i++)
      count = unmerge_objects(job, queue[i], queue, count);
    placement->metrics.merged_vertices = vertices->count - count;
  }
  gp_free(job->ctx, queue);
  return gp_status(job->ctx) ? gp_status(job->ctx) : gp_list_merged_classes(job);
}
