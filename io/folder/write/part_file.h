/* Writes a part's HDF5 file. One writer serves one thread, for part after part. */
#ifndef GPART_IO_FOLDER_WRITE_PART_FILE_H
#define GPART_IO_FOLDER_WRITE_PART_FILE_H

#include "io/folder/write/plan.h"

typedef struct gp_part_writer gp_part_writer;

/* Lives in the scope. Returns NULL when out of memory. */
gp_part_writer *gp_part_writer_new(gp_scope *scope, gp_plan *plan);
gpart_status gp_part_write(gp_part_writer *writer, uint32_t part);

#endif
