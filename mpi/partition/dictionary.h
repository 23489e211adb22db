/* The distributed dictionary. */
#ifndef GPART_MPI_PARTITION_DICTIONARY_H
#define GPART_MPI_PARTITION_DICTIONARY_H

#include "host/model/graph.h"

/* The ranks have read consecutive shares of the input. This sets the share's `ids` to those that
 * one process would give its terms, and `total` to the number of terms in all. */
gpart_status gp_number_terms(gpart_context *ctx, gp_graph *share, uint64_t *total);

#endif
