/* Writing the output folder: shards, part files and the manifest (docs/formats.md). */
#ifndef GPART_IO_FOLDER_WRITE_OUTPUT_H
#define GPART_IO_FOLDER_WRITE_OUTPUT_H

#include "host/model/placement.h"

#include <jansson.h>

/* A finished partitioning, and what the manifest says of how it was made. */
typedef struct {
  const gp_graph *graph;
  const gp_placement *placement;
  const char *algo;
  const char *device;
  gp_balance balance;
  json_t *options;  /* borrowed; NULL for an empty object */
  json_t *findings; /* borrowed: more members for the manifest, or NULL */
  uint64_t device_peak_bytes, device_reserved_bytes;
  double started; /* gp_now() when the job began */
} gp_outcome;

/* Refuses an output that gp_output_write() would refuse, so that a job can fail before it reads. */
gpart_status gp_output_check(gpart_context *ctx, const gp_write_options *options);

/* Runs the phase `write`. The folder appears whole or not at all. On success, `*manifest` is a new
 * reference to what manifest.json holds; otherwise it is NULL. */
gpart_status gp_output_write(gpart_context *ctx, const gp_outcome *outcome,
                             const gp_write_options *options, json_t **manifest);

/* The bytes of manifest.json, with the final newline. Free them with gp_free(). */
char *gp_manifest_text(gpart_context *ctx, const json_t *manifest);

#endif
