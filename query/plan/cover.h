/* What a guarantee stores around each root of a basic graph pattern. It knows no method by name,
 * and never looks at the data; docs/query.md states the rules. */
#ifndef GPART_QUERY_PLAN_COVER_H
#define GPART_QUERY_PLAN_COVER_H

#include "host/model/placement.h"
#include "query/plan/variables.h"

/* What is known of one of a query's constants. */
typedef struct {
  bool literal, type;                        /* it is a literal; it is rdf:type */
  bool internal, no_literals, only_literals; /* as a predicate */
  bool merged, merged_class;
  bool hub, enters_hubs; /* it is one; as a predicate, it has a link into one */
} gp_facts;

typedef struct {
  gp_guarantee guarantee;
  const gp_facts *facts; /* by constant */
  /* Each step's `predicate` is a constant here, or GP_NONE if the query does not name it. */
  const gp_trail_step *trails;
  uint32_t trail_step_count;
  bool has_hubs;
} gp_knowledge;

/* Whether an answer may match the pattern to a link into a hub, which is never stored in reverse.
 */
bool gp_may_enter_hub(const gp_knowledge *knowledge, const gp_pattern *pattern);

/* The patterns as a graph of their subjects and objects. */
typedef struct {
  const gp_knowledge *knowledge;
  const gp_pattern *patterns;
  uint32_t pattern_count, vertex_count;
  gp_atom *vertices;
  uint32_t *subjects, *objects; /* by pattern */
  gp_bits link_only;            /* no answer matches these to an attribute */
  bool *is_root, *is_merged;    /* by vertex */

  uint8_t *marks;   /* by vertex: GP_IN_CORE if it is in the core of the last cover */
  uint16_t *depths; /* by vertex: a bit for each depth at which the trail at hand is there */
} gp_query_graph;

enum { GP_IN_CORE = 1 };

gpart_status gp_query_graph_build(gp_scope *scope, const gp_knowledge *knowledge,
                                  const gp_pattern *patterns, uint32_t count,
                                  gp_query_graph *graph);
/* The vertex of an atom, or GP_NONE. */
uint32_t gp_query_vertex(const gp_query_graph *graph, gp_atom atom);

/* The patterns that, in every answer, match triples that the root's owner stores. */
gp_bits gp_cover_of(gp_query_graph *graph, uint32_t root);

/* The patterns that are connected to this one, through variables or through constant vertices. */
gp_bits gp_component_of(const gp_query_graph *graph, uint32_t pattern);

#endif
