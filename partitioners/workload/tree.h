/* Trails that are being put together: a tree of steps in which equal branches are one. */
#ifndef GPART_PARTITIONERS_WORKLOAD_TREE_H
#define GPART_PARTITIONERS_WORKLOAD_TREE_H

#include "partitioners/workload/locality.h"

/* Start one with its context. In preorder; each step's `predicate` is the workload's number for it,
 * or GP_NONE, and it has no `iri`. */
typedef struct {
  gpart_context *ctx;
  gp_trail_step *steps;
  uint32_t count;
  size_t capacity;
} gp_tree;

/* A way from the root, of `depth` steps. */
typedef struct {
  uint32_t depth;
  uint32_t predicates[GP_MAX_TRAIL_DEPTH];
  bool reverse[GP_MAX_TRAIL_DEPTH];
} gp_way;

void gp_tree_add_way(gp_tree *tree, const gp_way *way);
void gp_tree_add_tree(gp_tree *tree, const gp_tree *other);
/* The steps as a placement has them, from gp_alloc(). Only with `named` do they have their IRIs. */
gp_trail_step *gp_tree_steps(const gp_tree *tree, const gp_judge *judge, bool named);
void gp_tree_free(gp_tree *tree);

#endif
