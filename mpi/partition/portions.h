/* Which part of the input each rank reads. */
#ifndef GPART_MPI_PARTITION_PORTIONS_H
#define GPART_MPI_PARTITION_PORTIONS_H

#include "host/runtime/memory.h"
#include "io/rdf/read.h"

typedef struct {
  gp_portion *items;
  size_t count;
  uint64_t documents; /* in the whole input */
} gp_portions;

/* Lays the input's files end to end, and gives each rank an equal stretch of their bytes. The
 * portions belong to the scope. */
gpart_status gp_divide_input(gp_scope *scope, const char *const *inputs, size_t input_count,
                             const char *encoding, gp_portions *portions);
/* What only all ranks together can tell, once they have read their portions: fails if nothing of a
 * document could be read, and notes a blank node label that is in several. */
gpart_status gp_check_portions(const gp_portions *portions, const gp_read_options *options,
                               gp_buffer *yields, const gp_graph *share);

#endif
