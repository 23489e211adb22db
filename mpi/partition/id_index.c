#include "mpi/partition/id_index.h"

gp_id_index gp_id_index_new(gp_scope *scope, const uint32_t *ids, uint32_t count) {
  if (count == 0)
    return (gp_id_index){0};
  const gp_radix radix = gp_radix_for(ids[0], ids[count - 1], count / 2 + 1);
  uint32_t *starts = gp_scope_alloc(scope, (size_t)radix.count + 1, sizeof *starts);
  if (!starts)
    return (gp_id_index){0};
  gp_radix_fill(radix, ids, count, starts);
  return (gp_id_index){ids, starts, count, radix};
}

uint32_t gp_id_index_find(const gp_id_index *index, uint32_t id) {
  const gp_run run = gp_radix_bucket(index->radix, index->starts, index->count, id);
  const uint64_t at = gp_lower_bound(index->ids, run, id);
  return at < run.end && index->ids[at] == id ? (uint32_t)at : GP_NONE;
}
