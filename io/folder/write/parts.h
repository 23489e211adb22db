/* Writes every part's file and shard, on all threads. */
#ifndef GPART_IO_FOLDER_WRITE_PARTS_H
#define GPART_IO_FOLDER_WRITE_PARTS_H

#include "io/folder/write/plan.h"

gpart_status gp_parts_write(gp_plan *plan);

#endif
