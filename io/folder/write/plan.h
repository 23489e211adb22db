/* The size of everything that will be written. Known first, it lets a job refuse a folder that will
 * not fit, lay out each part file, and write the chunks of one shard side by side. */
#ifndef GPART_IO_FOLDER_WRITE_PLAN_H
#define GPART_IO_FOLDER_WRITE_PLAN_H

#include "host/model/placement.h"
#include "io/folder/format.h"
#include "io/folder/write/used_terms.h"

/* A stretch of a shard. Where it ends depends on the part alone, never on the threads. */
typedef struct {
  gp_walk start;
  uint32_t batches;
  uint64_t offset, bytes; /* before compression */
} gp_shard_chunk;

typedef struct {
  uint64_t terms, text_bytes, memberships;
  uint32_t term_bound;    /* its highest term, plus one */
  gp_shard_chunk *chunks; /* at least one, if there are shards */
  size_t chunk_count, chunk_capacity;

  /* Set as the part is written. */
  uint64_t layout_offset;
  atomic_size_t chunks_taken;
  size_t chunks_placed; /* compressed chunks, which take their places in turn */
  uint64_t placed_bytes;
} gp_part_plan;

typedef struct {
  gpart_context *ctx;
  const gp_graph *graph;
  const gp_placement *placement;
  gp_shard_format shards;
  gp_part_plan *parts;
  uint32_t *owned;       /* the vertices' terms, part by part */
  uint32_t *owned_begin; /* part_count + 1 */
  uint32_t term_bound;
  uint64_t chunk_count;
  uint64_t least_bytes;  /* on disk; compressed shards count for nothing */
  uint64_t triple_bytes; /* those of them that are neither terms nor overhead */

  uint32_t first_part; /* the number that the placement's first part has in the folder */
  const char *folder;  /* where the files are made */
  const char *output;  /* its name in messages */
} gp_plan;

/* Call gp_plan_free() even if this fails. */
gpart_status gp_plan_make(gpart_context *ctx, const gp_graph *graph, const gp_placement *placement,
                          const gp_write_options *options, gp_plan *plan);
void gp_plan_free(gp_plan *plan);

/* A part lists every vertex that it owns, even one that none of its triples mentions. */
void gp_plan_add_owned(const gp_plan *plan, uint32_t part, gp_used_terms *set);
/* The layout of the part's file, with the arrays' counts set. */
gp_layout gp_plan_layout(const gp_plan *plan, uint32_t part, gp_part_datasets *datasets);

#endif
