/* The lines of a shard, plain or compressed. */
#ifndef GPART_TOOLS_VERIFY_SHARD_READER_H
#define GPART_TOOLS_VERIFY_SHARD_READER_H

#include "io/folder/folder.h"

/* Calls `take` for each line, without its newline, until the context fails. */
gpart_status gp_shard_read(const gp_folder *folder, uint32_t part,
                           void (*take)(void *user, gp_text line), void *user);

#endif
