/* The decisions about prefix groups. Each depends on the groups' keys and weights alone, not on
 * their order or on the graph, so any number of ranks comes to the same owners. */
#ifndef GPART_PARTITIONERS_SHAPE_RULES_H
#define GPART_PARTITIONERS_SHAPE_RULES_H

#include "host/runtime/context.h"

typedef struct {
  uint64_t key;
  uint64_t own_weight; /* of the vertices that this rank counts */
  uint64_t weight;     /* over all ranks; for a light group it may be only the own weight */
  uint32_t part;
  uint8_t level;
  bool split; /* it then weighs nothing */
} gp_prefix_group;

typedef struct {
  uint32_t k;
  uint64_t total_weight;
  uint64_t limit; /* for a part; no vertex is heavier */
} gp_prefix_bounds;

/* The weight up to which a group is light. */
uint64_t gp_light_weight(gp_prefix_bounds bounds);

/* Whether the groups that fit a part hold at least half of the weight. */
bool gp_level_fits(const gp_prefix_group *groups, uint32_t count, gp_prefix_bounds bounds);

/* Whether a hierarchy that keeps so many links inside its groups is worth using. */
bool gp_level_is_local(uint64_t inside, uint64_t links);

/* Sets each group's part, largest first. Returns 0 if that is final; otherwise the groups above
 * the returned weight are to be split, and all placed again. */
uint64_t gp_place_groups(gpart_context *ctx, gp_prefix_group *groups, uint32_t count,
                         gp_prefix_bounds bounds);

#endif
