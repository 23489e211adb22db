/* What schema clustering leaves for queries: clusters of subjects, their segments, and for each
 * predicate the clusters that have it. Every array comes from gp_alloc(). */
#ifndef GPART_HOST_MODEL_SCHEMA_INDEX_H
#define GPART_HOST_MODEL_SCHEMA_INDEX_H

#include "host/runtime/context.h"

typedef struct {
  uint32_t cluster, part;
  uint64_t subjects, triples;
} gp_segment;

typedef struct {
  uint32_t *segment_of; /* for each term; GP_NONE if it is no subject. NULL for other methods */
  uint32_t cluster_count;
  uint32_t fusion; /* the last cluster, or GP_NONE if there is no fusion partition */
  uint32_t segment_count;
  gp_segment *segments;   /* cluster by cluster */
  uint64_t *list_offsets; /* predicate_count + 1 */
  uint32_t *lists;        /* ascending clusters */
} gp_schema_index;

void gp_schema_index_free(gpart_context *ctx, gp_schema_index *index);

#endif
