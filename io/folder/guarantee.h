/* The manifest's `guarantee` object, written and parsed (docs/formats.md). A key that a reader does
 * not know only promises more, so it is ignored. */
#ifndef GPART_IO_FOLDER_GUARANTEE_H
#define GPART_IO_FOLDER_GUARANTEE_H

#include "host/model/placement.h"
#include "host/runtime/memory.h"

#include <jansson.h>

typedef struct {
  bool has_owners;
  gp_guarantee around; /* without owners, only `attach` and `whole_chains` have a meaning */
  /* Arrays of strings, borrowed from the manifest: IRIs without their angle brackets. */
  const json_t *internal_predicates, *merged_classes;
  const json_t *hub_predicates, *trails; /* or NULL */
  uint32_t trail_step_count;
} gp_stated_guarantee;

static inline bool gp_has_hubs(const gp_stated_guarantee *guarantee) {
  return json_array_size(guarantee->hub_predicates) > 0;
}

/* These two return a new reference, or NULL when out of memory. */
json_t *gp_guarantee_to_json(const gp_graph *graph, const gp_placement *placement);
/* The IRIs of the predicates with a cut link if `crossing`, or else of those that have links and
 * none cut. `links` may be NULL. */
json_t *gp_predicates_to_json(const gp_graph *graph, const gp_link_counts *links, bool crossing);

/* Returns the key that is missing or malformed, or NULL. */
const char *gp_guarantee_from_json(const json_t *json, gp_stated_guarantee *guarantee);
/* The steps in the scope, or NULL. Their IRIs are borrowed, and their `predicate` is not set. */
gp_trail_step *gp_stated_trails(gp_scope *scope, const gp_stated_guarantee *guarantee);

#endif
