/* The datasets and attributes of a staged file (docs/formats.md). */
#ifndef GPART_IO_STAGED_LAYOUT_H
#define GPART_IO_STAGED_LAYOUT_H

#include "io/hdf5/layout.h"

/* The checksum depends on this order. */
enum {
  GP_STAGED_TERM_OFFSETS,
  GP_STAGED_TERM_TEXT,
  GP_STAGED_PREDICATE_TERMS,
  GP_STAGED_SUBJECT_OFFSETS,
  GP_STAGED_PREDICATE_INDEXES,
  GP_STAGED_OBJECTS,
  GP_STAGED_MEMBERSHIP_TRIPLES,
  GP_STAGED_MEMBERSHIP_GRAPHS,
  GP_STAGED_SKIPPED_TEXT, /* only if statements were skipped */
  GP_STAGED_ARRAYS
};
enum { GP_STAGED_DUPLICATES, GP_STAGED_SKIPPED, GP_STAGED_CHECKSUM, GP_STAGED_ATTRIBUTES };

typedef struct {
  gp_array arrays[GP_STAGED_ARRAYS];
  gp_attribute attributes[GP_STAGED_ATTRIBUTES];
  void *data[GP_STAGED_ARRAYS]; /* the arrays in memory, if they are there */
} gp_staged;

/* Has only the names and widths. */
extern const gp_staged gp_staged_empty;

/* A layout that points into `staged`. */
gp_layout gp_staged_layout(gp_staged *staged);

#endif
