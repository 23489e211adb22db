/* The manifest's `schema` object, written and read (docs/formats.md). */
#ifndef GPART_IO_FOLDER_SCHEMA_H
#define GPART_IO_FOLDER_SCHEMA_H

#include "host/runtime/memory.h"
#include "io/folder/folder.h"

/* A new reference: JSON's null for other methods, or NULL when out of memory. */
json_t *gp_schema_to_json(const gp_graph *graph, const gp_schema_index *index);

/* Well formed, but only `gpart verify` shows it to be true. */
typedef struct {
  bool present;
  uint32_t part_count, cluster_count, segment_count;
  uint32_t fusion; /* a cluster, or GP_NONE */
  gp_segment *segments;
  json_t *lists; /* borrowed from the manifest */
} gp_stated_schema;

/* Succeeds, with `present` false, on the folder of another method. The scope owns the result. */
gpart_status gp_schema_read(const gp_folder *folder, gp_scope *scope, gp_stated_schema *schema);

/* The inverted list of a predicate's IRI, without angle brackets. NULL if it has none, and so
 * occurs in the fusion partition at most. */
const json_t *gp_schema_list(const gp_stated_schema *schema, gp_text iri);
/* The place of a cluster in such a list, or GP_NONE. */
uint32_t gp_schema_list_find(const json_t *list, uint32_t cluster);

/* SFES: sets a flag for each segment and each part, true where a subject with all of these
 * predicates may be. Returns the triples of those segments. The schema must be present. */
uint64_t gp_schema_select(const gp_stated_schema *schema, const gp_text *iris, size_t iri_count,
                          bool *segments, bool *parts);

#endif
