/* Running several methods on one graph. */
#ifndef GPART_PARTITIONERS_AUTO_COMPARE_H
#define GPART_PARTITIONERS_AUTO_COMPARE_H

#include "partitioners/run/run.h"

/* Sees each method's result, and its row, which it may add to. It may take the result, by
 * swapping another into its place. */
typedef void (*gp_observer)(void *user, gp_result *result, json_t *row);

/* Runs every method, or just those that contend for auto, and gives a new array with a row for each
 * (docs/cli.md). A method that refuses the graph has its reason there. Warnings go into the rows
 * too. Without a workload the local share is that of shapes sampled from the graph. */
gpart_status gp_compare(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                        const gp_partition_options *options, bool contenders, gp_observer observe,
                        void *user, json_t **rows);

#endif
