/* Running several methods on one graph. */
#ifndef GPART_PARTITIONERS_AUTO_COMPARE_H
#define GPART_PARTITIONERS_AUTO_COMPARE_H

#include "partitioners/run/run.h"

/* Sees each method's result, and its row, which it may add to. It may take the result, by
 * swapping another into its place. */
typedef void (*gp_observer)(void *user, gp_result *result, json_t *row);

/* Whether no part is empty, and none is further above the mean than `tolerated`. */
bool gp_row_is_even(const json_t *row, double tolerated);

/* Runs every method, and gives a new array with a row for each (docs/cli.md); then those that store
 * in reverse again, with their hubs split. With `contenders` it runs only the methods of auto, and
 * a second time, evened out, those that were not even.
 *
 * A method that refuses the graph has its reason in its row. Warnings go into the rows too. Without
 * a workload the local share is that of shapes sampled from the graph. */
gpart_status gp_compare(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                        const gp_partition_options *options, bool contenders, gp_observer observe,
                        void *user, json_t **rows);

#endif
