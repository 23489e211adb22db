/* Giving the groups of start vertices to parts. */
#ifndef GPART_PARTITIONERS_PATH_ASSIGN_H
#define GPART_PARTITIONERS_PATH_ASSIGN_H

#include "partitioners/path/merger.h"

/* Gives each group, largest first, to the part that stores least, and writes each start's part. */
gpart_status gp_assign_groups(const gp_job *job, const gp_merger *merger, uint32_t *start_parts);

#endif
