/* The checks of `gpart verify`, one file each. They are written to be obviously right, and share no
 * code with the partitioners or the devices whose work they check. Each may rely on those before
 * it in tools/verify/verify.c. */
#ifndef GPART_TOOLS_VERIFY_AUDIT_H
#define GPART_TOOLS_VERIFY_AUDIT_H

#include "host/runtime/memory.h"
#include "io/file/quote.h"
#include "io/folder/gather.h"

typedef struct {
  gpart_context *ctx;
  gp_scope scope;
  gp_gathered all;
  const gp_graph *input; /* or NULL */

  uint32_t *slots; /* a hash table of the terms */
  uint64_t slot_mask;
  bool *is_link;            /* for each triple */
  bool *is_vertex, *is_hub; /* for each term */
} gp_audit;

/* Fails with "FOLDER: " and the message. */
gpart_status gp_refute(const gp_audit *audit, const char *format, ...) GP_PRINTF(2, 3);
gp_quote gp_audit_quote(const gp_audit *audit, gp_spo triple);
/* Runs a check on each part, in parallel. */
gpart_status gp_audit_parts(const gp_audit *audit,
                            void (*check)(const gp_audit *audit, const gp_part_view *part));

/* The term with this spelling, or GP_NONE. It needs gp_audit_terms(). */
uint32_t gp_audit_find_term(const gp_audit *audit, gp_text text);

/* The same for an IRI without its angle brackets. */
uint32_t gp_audit_find_iri(const gp_audit *audit, const char *iri);

/* HDF5 sees the same arrays as the layouts give, and the folder has no stray shard. */
gpart_status gp_audit_files(gp_audit *audit);
/* No two ids have one spelling. */
gpart_status gp_audit_terms(gp_audit *audit);
/* The primary copies are the input's statements. */
gpart_status gp_audit_input(gp_audit *audit);
/* Each replica is a copy of a primary, in the same graphs. */
gpart_status gp_audit_replicas(gp_audit *audit);
/* Each shard has just the statements of its part file. */
gpart_status gp_audit_shards(gp_audit *audit);
/* Finds the links and the vertices. */
gpart_status gp_audit_links(gp_audit *audit);
/* The hubs are the vertices with more links into them than stated, and the manifest describes them.
 */
gpart_status gp_audit_hubs(gp_audit *audit);
/* The vertices alone have owners, and those hold the primary copies. */
gpart_status gp_audit_owners(gp_audit *audit);
/* Each part stores what its hops reach, and no more. */
gpart_status gp_audit_hops(gp_audit *audit);
/* Just the vertices whose ancestors all share their owner are merged; likewise the classes. */
gpart_status gp_audit_merged(gp_audit *audit);
/* Every directed walk over links is whole in some part, if the guarantee says so. */
gpart_status gp_audit_chains(gp_audit *audit);
/* The edge cut, and the crossing and internal predicates. */
gpart_status gp_audit_cut(gp_audit *audit);
/* The sizes of the graph and the parts, and the ratios between them. */
gpart_status gp_audit_sizes(gp_audit *audit);
/* Each subject is in a segment of its owner, and the inverted lists are exact. */
gpart_status gp_audit_schema(gp_audit *audit);

/* Fails unless `object`, which is at `place` in the manifest, has this count under `key`. */
gpart_status gp_audit_count(const gp_audit *audit, const json_t *object, const char *place,
                            const char *key, uint64_t found);

#endif
