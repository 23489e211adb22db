/* The steps of schema clustering, one file each. */
#ifndef GPART_PARTITIONERS_SCHEMA_STEPS_H
#define GPART_PARTITIONERS_SCHEMA_STEPS_H

#include "host/containers/term_set.h"
#include "partitioners/common/job.h"

/* The distinct predicate sets of the subjects. */
typedef struct {
  /* A set's text is its ascending predicate indexes, and its value is its population. */
  gp_term_set table;
  uint32_t *of_term; /* GP_NONE if it is no subject */
  uint32_t subject_count;
} gp_predicate_sets;

typedef struct {
  const uint32_t *predicates;
  uint32_t size;
} gp_predicate_set;

static inline gp_predicate_set gp_set_at(const gp_predicate_sets *sets, uint32_t set) {
  const gp_text text = gp_term_set_text(&sets->table, set);
  return (gp_predicate_set){(const void *)text.bytes, (uint32_t)(text.length / sizeof(uint32_t))};
}

/* Fills `founders` with the set that founded each set's cluster, and returns the sets by rank.
 * The array belongs to the scope; it is NULL on failure. */
const uint32_t *gp_cluster_sets(const gp_job *job, gp_scope *scope, const gp_predicate_sets *sets,
                                uint32_t *founders);

/* Cuts the clusters into segments, places those and sets the owners. The index's `segment_of` holds
 * each subject's cluster before, and its segment after. */
gpart_status gp_place_segments(gp_job *job);

#endif
