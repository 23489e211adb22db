#include "io/folder/write/compressor.h"

#include "host/runtime/memory.h"

#include <limits.h>

/* zlib's level 3 is the last of its fast strategy. Adding 16 to the window asks for gzip. */
enum { ZSTD_LEVEL = 3, GZIP_LEVEL = 3, GZIP_WINDOW = 15 + 16, GZIP_MEMORY = 8 };

static bool reserve(gp_compressor *compressor, size_t bytes) {
  return gp_reserve(compressor->ctx, (void *)&compressor->buffer, &compressor->capacity, bytes, 1);
}

/* These two return the compressed length, which is 0 only on failure. */
static size_t compress_zstd(gp_compressor *compressor, gp_text plain) {
  if (!compressor->zstd)
    compressor->zstd = ZSTD_createCCtx();
  if (!compressor->zstd || !reserve(compressor, ZSTD_compressBound(plain.length)))
    return 0;
  ZSTD_CCtx_setParameter(compressor->zstd, ZSTD_c_compressionLevel, ZSTD_LEVEL);
  ZSTD_CCtx_setParameter(compressor->zstd, ZSTD_c_checksumFlag, 1);
  const size_t length = ZSTD_compress2(compressor->zstd, compressor->buffer, compressor->capacity,
                                       plain.bytes, plain.length);
  return ZSTD_isError(length) ? 0 : length;
}

static uInt at_most_uint(size_t count) {
  return count < UINT_MAX ? (uInt)count : UINT_MAX;
}

static size_t compress_gzip(gp_compressor *compressor, gp_text plain) {
  z_stream *stream = &compressor->gzip;
  if (!compressor->gzip_started && deflateInit2(stream, GZIP_LEVEL, Z_DEFLATED, GZIP_WINDOW,
                                                GZIP_MEMORY, Z_DEFAULT_STRATEGY) != Z_OK)
    return 0;
  compressor->gzip_started = true;
  if (deflateReset(stream) != Z_OK || !reserve(compressor, deflateBound(stream, plain.length)))
    return 0;
  stream->next_in = (const Bytef *)plain.bytes;
  stream->next_out = (Bytef *)compressor->buffer;
  int result = Z_OK;
  while (result == Z_OK) {
    const size_t left = plain.length - stream->total_in;
    stream->avail_in = at_most_uint(left);
    stream->avail_out = at_most_uint(compressor->capacity - stream->total_out);
    result = deflate(stream, stream->avail_in == left ? Z_FINISH : Z_NO_FLUSH);
  }
  return result == Z_STREAM_END ? stream->total_out : 0;
}

gp_text gp_compress(gp_compressor *compressor, gp_text plain) {
  const size_t length = compressor->kind == GP_COMPRESS_ZSTD ? compress_zstd(compressor, plain)
                                                             : compress_gzip(compressor, plain);
  if (length == 0)
    gp_fail(compressor->ctx, GPART_NO_RESOURCE, "out of memory while compressing a shard");
  return (gp_text){compressor->buffer, length};
}

void gp_compressor_free(gp_compressor *compressor) {
  ZSTD_freeCCtx(compressor->zstd);
  if (compressor->gzip_started)
    deflateEnd(&compressor->gzip);
  gp_free(compressor->ctx, compressor->buffer);
}
