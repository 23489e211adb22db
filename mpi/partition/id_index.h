/* Finding a term of a piece of the graph by its global id. */
#ifndef GPART_MPI_PARTITION_ID_INDEX_H
#define GPART_MPI_PARTITION_ID_INDEX_H

#include "host/model/links.h"
#include "host/runtime/memory.h"
#include "query/store/sorted.h"

typedef struct {
  const uint32_t *ids, *starts;
  uint32_t count;
  gp_radix radix;
} gp_id_index;

/* The ids ascend, and must outlive the index, which belongs to the scope. */
gp_id_index gp_id_index_new(gp_scope *scope, const uint32_t *ids, uint32_t count);
/* The place of an id, or GP_NONE. */
uint32_t gp_id_index_find(const gp_id_index *index, uint32_t id);

#endif
