/* The vertices of a graph, grouped by prefix. */
#ifndef GPART_PARTITIONERS_SHAPE_GROUPS_H
#define GPART_PARTITIONERS_SHAPE_GROUPS_H

#include "partitioners/job.h"
#include "partitioners/shape/rules.h"

/* Start with `gp_prefix_groups groups = {.job = job}`. */
typedef struct {
  const gp_job *job;
  uint32_t *of_vertex;
  gp_prefix_group *items;
  uint32_t count;
  size_t capacity;
  uint32_t *slots; /* by key: a group + 1, or 0 */
  size_t slot_count;
} gp_prefix_groups;

/* Groups all vertices afresh. */
gpart_status gp_group_at_level(gp_prefix_groups *groups, uint32_t level);
/* Replaces each group above this weight by its groups of the next level. */
gpart_status gp_split_groups(gp_prefix_groups *groups, uint64_t above);
void gp_prefix_groups_free(gp_prefix_groups *groups);

#endif
