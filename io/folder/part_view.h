/* A part file, mapped read-only through its `layout`, without the HDF5 library. */
#ifndef GPART_IO_FOLDER_PART_VIEW_H
#define GPART_IO_FOLDER_PART_VIEW_H

#include "io/folder/folder.h"

#define GP_NO_TRIPLE UINT64_MAX

typedef struct {
  uint32_t index;
  void *map;
  size_t map_bytes;
  const gp_part_layout *layout;

  uint64_t triple_count; /* in (subject, predicate, object) order */
  const uint32_t *subjects, *predicates, *objects;
  const uint8_t *triple_flags;

  gp_terms terms;           /* numbered within the part */
  const uint32_t *term_ids; /* their global ids, ascending */
  const uint8_t *term_flags;
  const uint32_t *term_segments; /* of the owned subjects, else GP_NONE; NULL without a schema */

  uint64_t membership_count;
  const uint64_t *membership_triples; /* rows of this part */
  const uint32_t *membership_graphs;
} gp_part_view;

/* Takes constant time. The arrays then lie inside the file and have matching lengths, but their
 * values are unchecked. Call gp_part_unmap() even if this fails. */
gpart_status gp_part_map(const gp_folder *folder, uint32_t part, gp_part_view *view);
/* Checks every value: order, ranges, and that the part has each term that it uses. */
gpart_status gp_part_validate(const gp_folder *folder, const gp_part_view *view);
void gp_part_unmap(gp_part_view *view);

static inline gp_spo gp_part_triple(const gp_part_view *view, uint64_t row) {
  return (gp_spo){view->subjects[row], view->predicates[row], view->objects[row]};
}

/* The row of a triple, or GP_NO_TRIPLE. The row `guess` is tried first. */
uint64_t gp_part_find(const gp_part_view *view, gp_spo triple, uint64_t guess);
/* The entries of a row's memberships; none if it is in the default graph alone. */
gp_run gp_part_memberships(const gp_part_view *view, uint64_t row);

#endif
