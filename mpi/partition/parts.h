/* Writing the parts of a sliced graph. */
#ifndef GPART_MPI_PARTITION_PARTS_H
#define GPART_MPI_PARTITION_PARTS_H

#include "io/folder/write/plan.h"

/* In each turn every rank is dealt one part, and writes its files into the plan's folder. The plan
 * is that of the rank's slice; it gets the `layout_offset` of every part. */
gpart_status gp_write_parts_in_turns(gp_plan *plan, const gp_write_options *options);

#endif
