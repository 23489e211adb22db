/* The links as a directed graph of the vertices, with its cycles and start vertices. */
#ifndef GPART_PARTITIONERS_PATH_DIGRAPH_H
#define GPART_PARTITIONERS_PATH_DIGRAPH_H

#include "partitioners/common/job.h"

typedef struct {
  gp_arcs out, in; /* without loops or parallel arcs */
  /* A strongly connected component goes by the name of its lowest vertex, and `next_member` leads
   * from that through the others to GP_NONE. */
  uint32_t *component, *next_member;
  /* The components that no link enters from outside, ascending (Definition 2). */
  uint32_t *starts, start_count;
} gp_digraph;

/* The arrays belong to the scope. */
gpart_status gp_digraph_build(const gp_job *job, gp_scope *scope, gp_digraph *graph);

/* Given a label for each start vertex, gives every other vertex that of the first to reach it,
 * breadth first. With `mixed`, which is all false, it marks those that two labels reach. */
gpart_status gp_spread_labels(gpart_context *ctx, const gp_digraph *graph,
                              const uint32_t *start_labels, uint32_t *labels, bool *mixed);

#endif
