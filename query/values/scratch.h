/* Memory for intermediate values, released in the reverse order of its allocation.
 * Start one with `gp_scratch scratch = {.ctx = ctx}`. */
#ifndef GPART_QUERY_VALUES_SCRATCH_H
#define GPART_QUERY_VALUES_SCRATCH_H

#include "host/containers/buffer.h"

typedef struct gp_scratch_block gp_scratch_block;

typedef struct {
  gp_scratch_block *block;
  size_t used;
} gp_scratch_mark;

typedef struct {
  gpart_context *ctx;
  gp_scratch_mark top;
  gp_scratch_block *spare;
} gp_scratch;

/* Not aligned. NULL when out of memory. */
char *gp_scratch_alloc(gp_scratch *scratch, size_t bytes);
/* The copy is terminated. Its bytes are NULL when out of memory. */
gp_text gp_scratch_copy(gp_scratch *scratch, gp_text text);
/* Releases what was allocated since `mark` was the top. */
void gp_scratch_release(gp_scratch *scratch, gp_scratch_mark mark);
void gp_scratch_free(gp_scratch *scratch);

#endif
