/* Searching the table of which named graphs hold which triples. */
#ifndef GPART_HOST_MODEL_MEMBERSHIPS_H
#define GPART_HOST_MODEL_MEMBERSHIPS_H

#include "host/model/graph.h"

/* How many belong to earlier triples, which is where this triple's begin. */
uint64_t gp_memberships_before(const gp_graph *graph, uint64_t triple);

/* The order of a graph's memberships, for qsort() and bsearch(). */
int gp_compare_memberships(const void *left, const void *right);

#endif
