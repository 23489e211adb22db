/* The outcome of partitioning: owners, stored triples, what they guarantee, and their measures. */
#ifndef GPART_HOST_MODEL_PLACEMENT_H
#define GPART_HOST_MODEL_PLACEMENT_H

#include "host/containers/triple_set.h"
#include "host/model/hubs.h"
#include "host/model/schema_index.h"
#include "host/model/vertices.h"

/* What the owner of a vertex is certain to store around it, besides the vertex's attributes.
 * From the vertices owned or reached so far, a forward hop stores their triples and reaches the
 * objects of their links; a reverse hop stores the links into them and reaches their subjects.
 * A link into a hub is stored with its subject's attributes, and no hop or trail takes it in
 * reverse. */
typedef struct {
  unsigned attach; /* GP_ATTACH_ bits */
  uint32_t hop_count;
  uint8_t hops[GP_MAX_HOPS]; /* directions */
  bool closure;      /* besides the hops, the triples of every vertex that it reaches forward */
  bool whole_chains; /* without owners: every directed walk over links is whole in some part */
} gp_guarantee;

static inline bool gp_has_merged_vertices(const gp_guarantee *guarantee) {
  return guarantee->closure || guarantee->whole_chains;
}

static inline bool gp_has_reverse_hop(const gp_guarantee *guarantee) {
  unsigned directions = 0;
  for (uint32_t hop = 0; hop < guarantee->hop_count; hop++)
    directions |= guarantee->hops[hop];
  return directions & GP_REVERSE;
}

/* A step of a trail. Trails are trees that are walked from every owned vertex, over attributes too,
 * and a part stores each triple on the way. They are listed in preorder; the first step has
 * depth 1. */
typedef struct {
  const char *iri;    /* without angle brackets, from gp_alloc(); NULL for any predicate */
  uint32_t predicate; /* its index, the number of predicates if the graph lacks it, or GP_NONE */
  uint32_t depth;
  bool reverse;
} gp_trail_step;

typedef struct {
  uint64_t links;
  uint64_t cut; /* those whose ends have different owners */
} gp_link_counts;

typedef struct {
  gp_triple_set stored;
  uint64_t vertices; /* owned */
  uint64_t primaries;
  uint64_t weight; /* in the --balance measure; primary copies where there are no owners */
} gp_part;

typedef struct {
  uint64_t edge_cut;
  uint32_t crossing_properties;
  uint64_t merged_vertices;                        /* under `closure` or `whole_chains` */
  double replication, imbalance, stored_imbalance; /* each is 1 for an empty graph */
} gp_metrics;

typedef struct {
  uint32_t part_count;
  gp_part *parts;
  gp_vertices vertices;
  /* The part of each term, or GP_NONE if it is no vertex. NULL for a method without owners. */
  uint32_t *owners;
  /* Without owners: the part that holds each triple's primary copy. Otherwise NULL. */
  uint16_t *primary_parts;
  gp_link_counts *predicate_links; /* for each predicate index; NULL without owners */
  /* Under `closure`: whether each term is a merged vertex, one whose ancestors all share its owner;
   * and the classes, ascending, whose instances are all merged. */
  bool *merged;
  uint32_t *merged_classes, merged_class_count;
  gp_guarantee guarantee;
  gp_trail_step *trails; /* the rest of the guarantee */
  uint32_t trail_step_count;
  gp_hubs hubs;
  gp_metrics metrics;
  uint32_t hierarchy_level; /* of the URI prefixes that chose the owners, or 0 */
  gp_schema_index schema;
  const char *method;
} gp_placement;

/* The part that holds the primary copy of a triple: its subject's owner, unless it is a link, into
 * no hub, and the first hop only goes in reverse. */
static inline uint32_t gp_primary_part(const gp_graph *graph, const gp_placement *placement,
                                       uint32_t subject, uint64_t triple) {
  if (!placement->owners)
    return placement->primary_parts[triple];
  const uint32_t object = graph->objects[triple];
  const bool at_object = placement->guarantee.hops[0] == GP_REVERSE &&
                         gp_is_link(placement->vertices.rule, graph->predicates[triple], object) &&
                         !gp_is_hub(placement->vertices.rule, object);
  return placement->owners[at_object ? object : subject];
}

/* Whether a hop or a trail stores the triples into a term, which is what hubs make uneven. */
bool gp_stores_in_reverse(const gp_placement *placement);

typedef struct {
  uint64_t total, most,
      least; /* triples, replicas included: in all parts, the fullest and the emptiest */
} gp_stored;

gp_stored gp_placement_stored(const gp_placement *placement);

/* Fills in the metrics but for the merged vertices, and each part's vertices, primaries and weight,
 * from the rest. */
void gp_placement_measure(const gp_graph *graph, gp_balance balance, gp_placement *placement);
/* The metrics alone, from the counts of the graph, the parts and the predicates' links. */
void gp_placement_rate(const gp_graph *graph, gp_placement *placement);

void gp_placement_drop_trails(gpart_context *ctx, gp_placement *placement);
void gp_placement_free(gpart_context *ctx, gp_placement *placement);

#endif
