/* From the input's files to a slice of the graph on each rank. */
#ifndef GPART_MPI_PARTITION_SLICE_H
#define GPART_MPI_PARTITION_SLICE_H

#include "api/options.h"
#include "host/model/graph.h"

/* Runs the phase `read`. Each distinct triple is in one slice, and the slices' counts add up to the
 * graph's. Free the slice even if this fails. */
gpart_status gp_read_slice(gpart_context *ctx, const char *const *inputs, size_t input_count,
                           const gp_settings *settings, gp_graph *slice);

#endif
