/* Splitting a basic graph pattern into the fewest subqueries. */
#ifndef GPART_QUERY_PLAN_DECOMPOSE_H
#define GPART_QUERY_PLAN_DECOMPOSE_H

#include "query/plan/cover.h"

/* Where a subquery runs, and why no match comes twice. */
typedef enum {
  GP_AT_ROOT,      /* a part gives the matches whose root it owns */
  GP_AT_PRIMARIES, /* one pattern: a part gives its primary copies */
  GP_IN_ONE_PART,  /* one part has all the triples that can match */
  GP_ALONG_CHAINS  /* every part gives its matches, which are then made distinct */
} gp_placing;

typedef struct {
  gp_placing placing;
  gp_bits patterns;
  double size; /* of its smallest pattern */
} gp_cover;

typedef struct {
  gp_cover *covers; /* they hold every pattern, and may overlap */
  uint32_t count;
  gp_bits *root_covers; /* by vertex; empty unless it is a root */
  bool local;           /* no connected component needs two covers */
} gp_decomposition;

/* What the data says of each pattern. */
typedef struct {
  double size;
  uint32_t only_part; /* the one part that has matches, or GP_NONE */
} gp_extent;

/* The result belongs to the scope. `extents` may be NULL. */
gpart_status gp_decompose(gp_scope *scope, gp_query_graph *graph, const gp_extent *extents,
                          gp_decomposition *decomposition);

#endif
