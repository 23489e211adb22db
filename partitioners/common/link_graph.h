/* The weighted graph of the links between groups of vertices, which is what the cut-based methods
 * divide, and the way back from its parts to owners. */
#ifndef GPART_PARTITIONERS_COMMON_LINK_GRAPH_H
#define GPART_PARTITIONERS_COMMON_LINK_GRAPH_H

#include "partitioners/common/job.h"
#include "partitioners/common/pack.h"

typedef struct {
  gp_held_csr held;
  gp_packing packing; /* the groups' weights on the host, k, and the limit */
} gp_link_graph;

/* The groups as items to pack under the job's options, with their weights in the scope. A group
 * that is too heavy for any part counts as filling one, and so gets a part to itself. */
gp_packing gp_weigh_groups(const gp_job *job, gp_scope *scope, const uint32_t *group_of_term,
                           uint32_t group_count);

/* Fills in `held`, given `packing`. Release it even after a failure. */
gpart_status gp_build_link_graph(gp_job *job, const uint32_t *group_of_term, gp_link_graph *graph);
void gp_release_link_graph(gp_link_graph *graph);

/* Each empty part takes the group with the fewest neighbours that another part can spare. Groups
 * that weigh under `least` count for nothing. */
gpart_status gp_fill_empty_parts(gp_job *job, const gp_link_graph *graph, uint64_t least,
                                 uint32_t *parts);

/* Gives each vertex the part of its group. */
void gp_set_owners(gp_job *job, const uint32_t *group_of_term, const uint32_t *parts);

#endif
