/* The whole input as a list of items that can be read in any order. */
#ifndef GPART_IO_RDF_SOURCE_LISTING_H
#define GPART_IO_RDF_SOURCE_LISTING_H

#include "io/rdf/source/source.h"

/* A file, or a segment of a zip file. */
typedef struct {
  const char *path;
  bool found;  /* in a folder, and not named */
  bool stream; /* it can be read only once, and its size is unknown */
  bool segment;
  uint64_t begin, size; /* in bytes, as it is stored */
  uint64_t documents;   /* a guess, which is wrong if it turns out to be or hold an archive */
  const char *ends;     /* the input whose last item it is, or NULL */
  size_t logged;        /* the length of the listing's log when it was found */
} gp_item;

typedef struct {
  gp_scope scope;
  gp_item *items;
  size_t count, capacity;
  /* What the listing met, to be reported in its place among the items. A failure ends the list. */
  gp_buffer log;
  gpart_context own;
} gp_listing;

/* Free the listing after a failure too. */
gpart_status gp_list_inputs(gpart_context *ctx, const char *const *inputs, size_t count,
                            gp_listing *listing);
void gp_listing_free(gp_listing *listing);

#endif
