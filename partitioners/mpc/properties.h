/* The links of each property, as edges between vertices. */
#ifndef GPART_PARTITIONERS_MPC_PROPERTIES_H
#define GPART_PARTITIONERS_MPC_PROPERTIES_H

#include "partitioners/common/job.h"

typedef struct {
  uint32_t from, to;
} gp_edge;

/* The properties that have links other than loops, numbered by their rising number of links. */
typedef struct {
  uint32_t count;
  uint64_t *offsets; /* count + 1 */
  gp_edge *edges;
  uint32_t *predicates; /* the index of each in the graph */
} gp_properties;

/* The arrays belong to the scope. */
gpart_status gp_properties_collect(const gp_job *job, gp_scope *scope, gp_properties *properties);

static inline uint64_t gp_property_links(const gp_properties *properties, uint32_t property) {
  return properties->offsets[property + 1] - properties->offsets[property];
}

#endif
