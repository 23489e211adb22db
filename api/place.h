/* The step between reading and writing. */
#ifndef GPART_API_PLACE_H
#define GPART_API_PLACE_H

#include "api/options.h"
#include "io/folder/write/output.h"
#include "partitioners/partition.h"

typedef struct {
  gp_result result;
  gp_outcome outcome; /* points into this, and owns its options */
  char device[sizeof((gp_device){0}.name)];
} gp_placed;

/* Reads the inputs, and opens the device meanwhile. */
gpart_status gp_open_and_read(gpart_context *ctx, const char *const *inputs, size_t input_count,
                              const gp_settings *settings, gp_device *device, gp_graph *graph);

/* Partitions, and then closes the device, so that a GPU is free for others while the shards are
 * written. `partition` is the options' own, with the workload read. */
gpart_status gp_place(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                      const gpart_options *options, const gp_partition_options *partition,
                      gp_placed *placed);
void gp_placed_free(gpart_context *ctx, gp_placed *placed);

#endif
