/* How hard each step of BRGP works. */
#ifndef GPART_PARTITIONERS_MULTILEVEL_PRESETS_H
#define GPART_PARTITIONERS_MULTILEVEL_PRESETS_H

#include "host/model/options.h"
#include "partitioners/common/pack.h"
#include "partitioners/multilevel/bisect.h"
#include "partitioners/multilevel/coarsen.h"
#include "partitioners/multilevel/refine.h"

typedef struct {
  uint32_t starts; /* whole runs, of which the best is kept */
  uint32_t cycles; /* further times that the best is coarsened within its parts, and refined */
  double least_pruned_share;
  gp_coarsening coarsening;
  gp_bisecting bisecting; /* with no attempts, BKMC alone */
  gp_refining refining;
} gp_preset;

/* For the `run`th start or cycle. */
gp_preset gp_preset_for(const gp_partition_options *options, const gp_packing *packing,
                        uint32_t run);

#endif
