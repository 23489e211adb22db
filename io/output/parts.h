/* Writes every part's file and shard, on all threads. */
#ifndef GPART_IO_OUTPUT_PARTS_H
#define GPART_IO_OUTPUT_PARTS_H

#include "io/output/plan.h"

gpart_status gp_parts_write(gp_plan *plan);

#endif
