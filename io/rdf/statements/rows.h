/* Groups entries by row, and sorts each row and removes its duplicates, in linear time. */
#ifndef GPART_IO_RDF_STATEMENTS_ROWS_H
#define GPART_IO_RDF_STATEMENTS_ROWS_H

#include "host/runtime/context.h"

typedef struct {
  uint32_t row, major, minor;
} gp_row_entry;

/* Duplicates leave gaps between the rows. */
typedef struct {
  uint32_t count;
  uint64_t *begins; /* count + 1 */
  uint32_t *lengths;
  uint64_t *keys; /* major << 32 | minor */
  uint64_t distinct;
} gp_rows;

/* The caller frees the rows, after a failure too. */
gpart_status gp_rows_build(gpart_context *ctx, const gp_row_entry *entries, size_t count,
                           uint32_t row_count, gp_rows *rows);
/* The place in its row of an entry that is there. */
uint32_t gp_rows_find(const gp_rows *rows, gp_row_entry entry);
void gp_rows_free(gpart_context *ctx, gp_rows *rows);

#endif
