/* The checksums of the file formats. docs/formats.md defines them, and they never change. */
#ifndef GPART_IO_FILE_CHECKSUM_H
#define GPART_IO_FILE_CHECKSUM_H

#include "host/model/graph.h"

/* XXH3, 64 bits. */
uint64_t gp_checksum_bytes(const void *bytes, size_t length, uint64_t seed);

/* A sum over the graph's statements that depends on neither their order nor the terms' ids. */
gpart_status gp_checksum_graph(gpart_context *ctx, const gp_graph *graph, uint64_t *checksum);

#endif
