/* Hubs: the vertices with so many links into them that one part should not store them all. */
#ifndef GPART_HOST_MODEL_HUBS_H
#define GPART_HOST_MODEL_HUBS_H

#include "host/model/vertices.h"
#include "host/runtime/memory.h"

enum { GP_NAMED_HUBS = 10 };

typedef struct {
  uint32_t term;
  uint64_t links;
} gp_hub;

/* The vertices' rule marks the hubs themselves. All zero if there are none. */
typedef struct {
  uint32_t count;
  uint64_t above;                /* a hub has more links into it than this */
  uint64_t links;                /* into all of them */
  bool *entered;                 /* by predicate index: it has a link into a hub */
  gp_hub largest[GP_NAMED_HUBS]; /* as many as there are, by falling links and then rising term */
} gp_hubs;

/* The `above` that a job starts from: a sixteenth of a part's share of the triples. */
uint64_t gp_usual_hub_links(uint64_t triples, uint32_t k);

/* The number of links into each term. It belongs to the scope, and is NULL on failure. */
const uint64_t *gp_count_links_into(gp_scope *scope, const gp_graph *graph, gp_link_rule rule);

/* Replaces the hubs, in `hubs` and in the vertices' rule. */
gpart_status gp_hubs_find(gpart_context *ctx, const gp_graph *graph, const uint64_t *links_into,
                          uint64_t above, gp_vertices *vertices, gp_hubs *hubs);
void gp_hubs_drop(gpart_context *ctx, gp_vertices *vertices, gp_hubs *hubs);

#endif
