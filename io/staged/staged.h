/* The staged file: a graph in HDF5, parsed once and partitioned many times (docs/formats.md). */
#ifndef GPART_IO_STAGED_STAGED_H
#define GPART_IO_STAGED_STAGED_H

#include "host/model/graph.h"

/* Whether `path` is a regular file that begins as HDF5 does. It never consumes a pipe. */
bool gp_is_staged(const char *path);

/* Refuses a path that gp_stage_write() would refuse, so that a job can fail before it reads. */
gpart_status gp_stage_check(gpart_context *ctx, const char *path, bool force);

/* Runs the phase `write`. The file appears whole or not at all; `force` replaces a staged file. */
gpart_status gp_stage_write(gpart_context *ctx, const gp_graph *graph, const char *path,
                            bool force);

/* Loads and validates a staged file. On failure the graph is left empty. */
gpart_status gp_stage_load(gpart_context *ctx, const char *path, gp_graph *graph);

#endif
