/* Reads a window of items side by side, with the result of reading them in turn. */
#ifndef GPART_IO_RDF_WINDOW_H
#define GPART_IO_RDF_WINDOW_H

#include "io/rdf/source/listing.h"
#include "io/rdf/statements/reader.h"

/* Reads an item with the given reader, and returns the number of its documents. Thread-safe. */
typedef uint64_t (*gp_item_reader)(const void *user, gp_reader *reader, const gp_item *item,
                                   uint64_t documents_before);

/* How far the reading of a listing has come. */
typedef struct {
  gp_reader *reader;
  const gp_listing *listing;
  gp_item_reader read;
  const void *user;
  size_t next;                          /* the first item that is not yet read */
  size_t replayed;                      /* of the listing's log */
  uint64_t documents, documents_before; /* so far, and before the current input */
} gp_cursor;

/* Each reads the next items, reports what the listing met before them, and moves the cursor on. */
gpart_status gp_read_alone(gp_cursor *cursor);
gpart_status gp_read_window(gp_cursor *cursor, size_t count);

#endif
