/* The trails for one shape: each of its connected components unfolded into a tree, from the root
 * that costs the least. */
#ifndef GPART_PARTITIONERS_WORKLOAD_UNFOLD_H
#define GPART_PARTITIONERS_WORKLOAD_UNFOLD_H

#include "partitioners/workload/ledger.h"
#include "partitioners/workload/tree.h"

/* Adds them to `tree`, and returns their cost in replicas: infinite if a component is too deep.
 * With `sides`, each OPTIONAL, MINUS and EXISTS that shares a vertex with a component joins its
 * tree. */
double gp_unfold_shape(gp_ledger *ledger, const gp_judge *judge, const gp_query_shape *shape,
                       bool sides, gp_tree *tree);

#endif
