/* A part's triples in batches, so that a loop over them can fetch ahead. */
#ifndef GPART_IO_FOLDER_WRITE_WALK_H
#define GPART_IO_FOLDER_WRITE_WALK_H

#include "host/containers/triple_set.h"
#include "host/model/graph.h"

enum { GP_BATCH = 256 };

/* Start one with `{.runs.set = set}`. A copy resumes from the same place. */
typedef struct {
  gp_runs runs;
  uint64_t next; /* in the current run */
  uint32_t subject;
  uint64_t membership; /* none before this belongs to a triple that is still to come */
} gp_walk;

typedef struct {
  uint32_t count;
  uint64_t triples[GP_BATCH];
  uint32_t subjects[GP_BATCH], predicates[GP_BATCH], objects[GP_BATCH]; /* terms */
  gp_run memberships[GP_BATCH]; /* set only if the graph has any */
} gp_triple_batch;

/* Those of the batch's triple `i`: none in a graph without named graphs. */
static inline gp_run gp_batch_memberships(const gp_graph *graph, const gp_triple_batch *batch,
                                          uint32_t i) {
  return graph->membership_count ? batch->memberships[i] : (gp_run){0, 0};
}

/* Returns false at the end. */
bool gp_walk_next(gp_walk *walk, const gp_graph *graph, gp_triple_batch *batch);

#endif
