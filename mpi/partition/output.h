/* Writing the output folder of a sliced graph. */
#ifndef GPART_MPI_PARTITION_OUTPUT_H
#define GPART_MPI_PARTITION_OUTPUT_H

#include "api/place.h"

/* As gp_output_write(), for the outcome on each rank's slice. Only the first rank gets a manifest.
 * The placement loses its owners and vertices, to make room for the parts. */
gpart_status gp_output_write_on_ranks(gpart_context *ctx, gp_placed *placed,
                                      const gp_write_options *options, json_t **manifest);

#endif
