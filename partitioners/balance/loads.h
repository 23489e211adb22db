/* What the owners make each part store, replicas included. */
#ifndef GPART_PARTITIONERS_BALANCE_LOADS_H
#define GPART_PARTITIONERS_BALANCE_LOADS_H

#include "partitioners/common/job.h"

#define GP_LIGHT_SHARE 0.5

/* How even the parts are. A subject whose own triples outweigh a part counts as filling one. */
typedef struct {
  uint64_t fullest;
  uint32_t empty, light; /* parts; a light one has under GP_LIGHT_SHARE of the mean */
  bool within;           /* the bound */
} gp_evenness;

static inline bool gp_is_even(gp_evenness evenness) {
  return evenness.within && evenness.empty == 0 && evenness.light == 0;
}

/* Whether to take `a` in place of `b`. Storing far more everywhere evens the parts too, but is no
 * gain.
 */
bool gp_is_evener(gp_evenness a, gp_evenness b);

/* Whether each part stores just the triples of the subjects that it owns. */
bool gp_stores_own_triples_only(const gp_placement *placement);

/* Charges each triple of the first hop to the group of the vertex that draws it in, and gives what
 * each part stores in all. It may replace the parts' stored triples. */
gpart_status gp_measure_loads(gp_job *job, const uint32_t *group_of_term, uint32_t group_count,
                              const uint32_t *parts, uint64_t *charges,
                              uint64_t loads[GP_MAX_PARTS]);
gp_evenness gp_evenness_of(const gp_job *job, const uint64_t *loads);
/* Both, for the owners as they are. */
gp_evenness gp_measure_evenness(gp_job *job);

#endif
