/* Compresses each chunk alone, as a gzip member or a zstd frame. Both formats define a file as a
 * sequence of those. One compressor serves one thread. */
#ifndef GPART_IO_FOLDER_WRITE_COMPRESSOR_H
#define GPART_IO_FOLDER_WRITE_COMPRESSOR_H

#include "host/model/graph.h"
#include "host/model/options.h"

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

/* Start one with `{.ctx = ctx, .kind = kind}`. */
typedef struct {
  gpart_context *ctx;
  gp_compression kind;
  ZSTD_CCtx *zstd;
  z_stream gzip;
  bool gzip_started;
  char *buffer;
  size_t capacity;
} gp_compressor;

/* The result is valid until the next call, and is empty on failure. */
gp_text gp_compress(gp_compressor *compressor, gp_text plain);
void gp_compressor_free(gp_compressor *compressor);

#endif
