/* All the end-to-end paths (Definition 2), listed. A path steps from one strongly connected
 * component to the next, and holds each of them whole; it ends at a sink or in a cycle. The paper's
 * paths stop where a cycle closes, which leaves a chain through that point in no path. */
#ifndef GPART_PARTITIONERS_PATH_PATHS_H
#define GPART_PARTITIONERS_PATH_PATHS_H

#include "partitioners/path/digraph.h"

/* The most steps that all the paths together may have. */
enum { GP_MOST_PATH_STEPS = 20000000 };

/* Lists of numbers. */
typedef struct {
  uint32_t count;
  uint32_t *offsets, *items;
} gp_lists;

/* The components of each path. Refuses a graph above the limit, before listing anything. */
gpart_status gp_list_paths(const gp_job *job, gp_scope *scope, const gp_digraph *graph,
                           gp_lists *paths);

/* For each number below `count`, the lists that have it. */
gpart_status gp_invert_lists(gp_scope *scope, const gp_lists *lists, uint32_t count,
                             gp_lists *inverse);

#endif
