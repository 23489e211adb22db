/* The vertices of a graph, grouped by prefix. */
#ifndef GPART_PARTITIONERS_SHAPE_GROUPS_H
#define GPART_PARTITIONERS_SHAPE_GROUPS_H

#include "partitioners/common/job.h"
#include "partitioners/shape/rules.h"

/* Start with `gp_prefix_groups groups = {.job = job, .bounds = bounds}`. */
typedef struct {
  const gp_job *job;
  gp_prefix_bounds bounds;
  uint32_t *of_vertex;
  gp_prefix_group *items;
  uint32_t count;
  size_t capacity;
  uint32_t *slots; /* by key: a group + 1, or 0 */
  size_t slot_count;
} gp_prefix_groups;

/* What this rank counts for a vertex. */
static inline uint64_t gp_own_weight(const gp_job *job, uint32_t vertex) {
  const uint32_t term = job->placement->vertices.terms[vertex];
  return gp_is_at_home(job->graph, term) ? gp_vertex_weight(job->graph, job->options->balance, term)
                                         : 0;
}

/* Groups all vertices afresh. */
gpart_status gp_group_at_level(gp_prefix_groups *groups, uint32_t level);
/* Replaces each group above this weight by its groups of the next level. */
gpart_status gp_split_groups(gp_prefix_groups *groups, uint64_t above);
void gp_prefix_groups_free(gp_prefix_groups *groups);

#endif
