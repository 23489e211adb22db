/* Choosing the internal properties: as many as can be, while their components pack. */
#ifndef GPART_PARTITIONERS_MPC_SELECTION_H
#define GPART_PARTITIONERS_MPC_SELECTION_H

#include "host/containers/heap.h"
#include "partitioners/mpc/forest.h"

/* The most properties that gp_select_exactly() takes, not counting those that fail alone. */
enum { GP_MOST_EXACT_PROPERTIES = 24 };

typedef struct {
  gp_job *job;
  gp_properties properties;
  gp_forest forest;
  /* A property is open if it could be internal, and was not made so for good by the first step. */
  uint32_t *open, open_count; /* ascending */
  bool *internal;             /* by property */
  gp_heap by_cost;
  gp_forest_mark start; /* the forest with no open property */
} gp_selection;

/* Adds a property to the forest if the result is within the limit and packs. */
bool gp_selection_try(gp_selection *selection, uint32_t property);

/* Algorithm 1 over the candidates, from the forest as it is. The chosen are added to the forest and
 * listed in `chosen`, but not marked internal. Returns their number. */
uint32_t gp_select_greedily(gp_selection *selection, const uint32_t *candidates, uint32_t count,
                            uint32_t *chosen);

/* Each improves the internal set, and leaves the forest in no particular state. */
gpart_status gp_exchange_properties(gp_selection *selection);
gpart_status gp_select_exactly(gp_selection *selection);

#endif
