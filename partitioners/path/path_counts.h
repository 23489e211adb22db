/* Estimating how many paths pass through each vertex (section VI-B). */
#ifndef GPART_PARTITIONERS_PATH_PATH_COUNTS_H
#define GPART_PARTITIONERS_PATH_PATH_COUNTS_H

#include "partitioners/path/digraph.h"

/* Ip * Op for each vertex (Eq. 3), on an arbitrary scale, in the scope. NULL on failure. */
double *gp_estimate_path_counts(gp_job *job, gp_scope *scope, const gp_digraph *graph);

#endif
