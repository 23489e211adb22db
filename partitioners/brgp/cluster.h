/* The first partition, of the coarsest graph. */
#ifndef GPART_PARTITIONERS_BRGP_CLUSTER_H
#define GPART_PARTITIONERS_BRGP_CLUSTER_H

#include "partitioners/brgp/presets.h"

/* Gives the hierarchy its parts: those of BKMC or of recursive bisection, whichever is better. */
gpart_status gp_cluster_coarsest(gp_hierarchy *hierarchy, const gp_preset *preset);

#endif
