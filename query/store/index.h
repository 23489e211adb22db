/* The index of a set of parts: a block of arrays for each part, and one for their terms. A block's
 * header fixes where its arrays lie. Any change to this layout must raise GP_INDEX_VERSION. */
#ifndef GPART_QUERY_STORE_INDEX_H
#define GPART_QUERY_STORE_INDEX_H

#include "host/runtime/memory.h"
#include "query/store/sorted.h"
#include "query/store/store.h"

enum { GP_INDEX_VERSION = 1 };

typedef struct {
  uint64_t offset; /* of the block in the file */
  uint32_t triples, primaries, predicates, unused;
  gp_radix by_subject, by_object;
} gp_part_header;

/* The part file itself gives the order (subject, predicate, object). */
typedef struct {
  gp_part_header header;
  uint32_t *predicate_ids, *predicate_starts;
  uint32_t *subject_starts, *object_starts;
  uint32_t *pso_subjects, *pso_objects;
  uint32_t *ops_objects, *ops_predicates, *ops_subjects;
} gp_part_index;

typedef struct {
  uint64_t offset;
  uint32_t id_bound, terms, predicates, unused;
} gp_directory_header;

/* Which of 32 ids the open parts have, and how many lower ids they have. */
typedef struct {
  uint32_t bits, before;
} gp_id_word;

/* Where a term is spelt: with its owner, if that is open. */
typedef struct {
  uint32_t local;
  uint16_t part, flags; /* GP_TERM_ bits */
} gp_home;

typedef struct {
  uint64_t predicate; /* GP_NONE stands for all */
  gp_predicate_counts counts;
} gp_predicate_entry;

typedef struct {
  gp_directory_header header;
  gp_predicate_entry *predicates; /* ascending */
  gp_id_word *words;
  gp_home *homes; /* in the order of the ids */
  /* Linear probing. 0 is empty; else the low half of the spelling's hash, and below it id + 1. */
  _Atomic uint64_t *slots;
  uint64_t slot_count;
} gp_directory;

typedef struct {
  gp_part_view view;
  gp_part_index index;
  uint64_t text_bytes;
} gp_store_part;

struct gp_store {
  gp_folder folder;
  uint32_t first, stride, open_count;
  gp_store_part *parts; /* by part number; those that are not open are all zero, and so empty */
  gp_directory directory;
  uint64_t stamp; /* changes when the part files do */

  void *map; /* the index file, unless the blocks are in `memory` */
  size_t map_bytes;
  gp_scope memory;
};

static inline gp_store_part *gp_open_part(const gp_store *store, uint32_t nth) {
  return &store->parts[store->first + (uint64_t)nth * store->stride];
}

/* These point the arrays into `block`, unless it is NULL, and return its size, a multiple of 8. */
uint64_t gp_part_index_place(gp_part_index *index, void *block);
uint64_t gp_directory_place(gp_directory *directory, void *block);

typedef struct {
  gp_predicate_entry *entries;
  size_t count;
} gp_predicate_list;

/* Builds the index of a valid part, and returns its block, or NULL on failure. `counts` gets the
 * part's statistics; the caller frees its entries. */
void *gp_part_index_build(gpart_context *ctx, gp_store_part *part, gp_predicate_list *counts);
/* About the most memory that this takes. */
uint64_t gp_part_index_cost(const gp_part_view *view);

/* Builds the directory of the store's valid parts, and returns its block, or NULL on failure. */
void *gp_directory_build(gp_store *store, const gp_predicate_list *counts);

/* Maps the folder's index if it is whole and up to date, or else builds it. */
gpart_status gp_index_open(gp_store *store);

#endif
