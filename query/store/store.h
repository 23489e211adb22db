/* The parts of an output folder, mapped, with their indexes. Opening takes no time in the size of
 * the data once the indexes exist. After that a store is read-only, and any thread may use it. */
#ifndef GPART_QUERY_STORE_STORE_H
#define GPART_QUERY_STORE_STORE_H

#include "io/folder/part_view.h"

typedef struct gp_store gp_store;

/* Opens the parts whose number modulo `stride` is `first`, and knows nothing of the others. It
 * builds missing indexes, and keeps them in the folder if it can write there. */
gpart_status gp_store_open(gpart_context *ctx, const char *path, uint32_t first, uint32_t stride,
                           gp_store **store);
void gp_store_close(gp_store *store);
const gp_folder *gp_store_folder(const gp_store *store);

/* ---- Terms, by global id. Any number may be passed as one. ---- */

/* GP_NONE if no open part has it. */
uint32_t gp_store_find(const gp_store *store, gp_text spelling);
/* `bytes` is NULL if no open part has it. */
gp_text gp_store_text(const gp_store *store, uint32_t term);
/* GP_NONE unless an open part owns it. */
uint32_t gp_store_owner(const gp_store *store, uint32_t term);
bool gp_store_is_merged(const gp_store *store, uint32_t term);
bool gp_store_is_hub(const gp_store *store, uint32_t term);
/* The schema segment of a subject that an open part owns, or GP_NONE. */
uint32_t gp_store_segment(const gp_store *store, uint32_t term);

/* ---- Triples ---- */

/* Triple i of `count` has the term columns[c][i] in position c, unless that column is NULL: then
 * the position is the same in all, the one that was asked for. */
typedef struct {
  uint64_t count;
  const uint32_t *columns[3];
} gp_matches;

/* The part's stored triples with these terms, where GP_NONE is any. All but one case are exact:
 * with the subject and object given and no predicate, one of those two columns is not NULL, and the
 * caller compares it. */
gp_matches gp_store_match(const gp_store *store, uint32_t part, const uint32_t terms[3]);
/* Whether the part has the primary copy of a triple that it stores. */
bool gp_store_is_primary(const gp_store *store, uint32_t part, const uint32_t terms[3]);

/* ---- Statistics, summed over the open parts, replicas included ---- */

typedef struct {
  uint64_t triples, subjects, objects; /* the last two count distinct terms within each part */
  uint64_t literals;                   /* triples with a literal object */
} gp_predicate_counts;

/* All zero for a term that is no predicate. With GP_NONE, over all predicates. */
gp_predicate_counts gp_store_counts(const gp_store *store, uint32_t predicate);

#endif
