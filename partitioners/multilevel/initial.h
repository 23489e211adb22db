/* The first partition, of the coarsest graph. */
#ifndef GPART_PARTITIONERS_MULTILEVEL_INITIAL_H
#define GPART_PARTITIONERS_MULTILEVEL_INITIAL_H

#include "partitioners/multilevel/presets.h"

/* Gives the hierarchy its parts: those of BKMC or of recursive bisection, whichever is better. */
gpart_status gp_divide_coarsest(gp_hierarchy *hierarchy, const gp_preset *preset);

#endif
