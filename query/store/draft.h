/* An index file that is being written under a hidden name. The index is only a cache, so a failure
 * is kept here and does not fail the context. */
#ifndef GPART_QUERY_STORE_DRAFT_H
#define GPART_QUERY_STORE_DRAFT_H

#include "io/folder/format.h"

typedef struct {
  int folder, fd;
  gp_name name;     /* empty once the file has no hidden name */
  atomic_int error; /* an errno, or 0 */
} gp_index_draft;

/* Removes the drafts of killed queries too. Call gp_index_draft_close() even if it sets `error`. */
void gp_index_draft_open(int folder, gp_index_draft *draft);
/* Thread-safe. */
void gp_index_draft_write(gp_index_draft *draft, const void *bytes, size_t length, uint64_t offset);
/* Gives the file its name once it is on the disk. Returns an errno if only the renaming fails. */
int gp_index_draft_publish(gp_index_draft *draft, const char *name);
void gp_index_draft_close(gp_index_draft *draft);

#endif
