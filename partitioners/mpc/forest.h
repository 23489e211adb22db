/* The components of the properties chosen so far, as a disjoint-set forest (section IV-D) whose
 * unions can be undone. Trying a property so takes time in its own links alone. */
#ifndef GPART_PARTITIONERS_MPC_FOREST_H
#define GPART_PARTITIONERS_MPC_FOREST_H

#include "partitioners/common/pack.h"
#include "partitioners/mpc/properties.h"

#define GP_TOO_HEAVY UINT64_MAX

typedef struct {
  uint32_t unions, large;
} gp_forest_mark;

typedef struct {
  gpart_context *ctx;
  gp_packing vertices;
  uint64_t small; /* a component up to this weight cannot spoil a packing */
  uint32_t *parents;
  uint64_t *weights; /* a root's is its component's */
  uint32_t base_components;
  uint32_t *hooked; /* the roots that were hooked, in order */
  uint32_t *large;  /* the roots that are or were above `small` */
  gp_forest_mark now;
  uint64_t steps; /* the work done so far */

  uint64_t *item_weights;
  uint32_t *item_parts;
} gp_forest;

/* A forest of single vertices, in the scope. */
gpart_status gp_forest_new(gp_scope *scope, const gp_packing *vertices, gp_forest *forest);
/* Makes what was written to `parents` and `weights` the state that nothing undoes. */
void gp_forest_rebase(gp_forest *forest);
/* Returns the weight of the heaviest component that the property enlarges. It stops short, with
 * GP_TOO_HEAVY, at one above the limit. */
uint64_t gp_forest_add(gp_forest *forest, const gp_properties *properties, uint32_t property);
void gp_forest_undo(gp_forest *forest, gp_forest_mark mark);

/* Whether the components can fill the k parts within the limit. It may miss a packing that
 * exists. */
bool gp_forest_packs(gp_forest *forest);

static inline uint32_t gp_forest_root(const gp_forest *forest, uint32_t v) {
  while (forest->parents[v] != v)
    v = forest->parents[v];
  return v;
}

#endif
