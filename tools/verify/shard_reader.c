#include "tools/verify/shard_reader.h"

#include "host/runtime/memory.h"
#include "io/file/file.h"

#include <string.h>

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

enum { BLOCK_BYTES = 128 << 10, GZIP_WINDOW = 15 + 16 };

typedef struct {
  const gp_folder *folder;
  gp_name name;
  void (*take)(void *user, gp_text line);
  void *user;

  ZSTD_DCtx *zstd;
  z_stream gzip;
  bool in_frame; /* the file must not end here */

  char *text; /* the start of a line, and then the newest block */
  size_t length, capacity;
} reader;

/* Each decoder takes from the front of `in`, and returns what it put in the block at `out`. */
static size_t decode_plain(gp_text *in, char *out) {
  const size_t length = in->length;
  memcpy(out, in->bytes, length);
  in->length = 0;
  return length;
}

static size_t decode_zstd(reader *self, gp_text *in, void *out) {
  ZSTD_inBuffer from = {in->bytes, in->length, 0};
  ZSTD_outBuffer to = {out, BLOCK_BYTES, 0};
  const size_t result = ZSTD_decompressStream(self->zstd, &to, &from);
  if (ZSTD_isError(result))
    gp_folder_damaged(self->folder, self->name.text, "it is not valid zstd");
  self->in_frame = result != 0;
  *in = (gp_text){in->bytes + from.pos, in->length - from.pos};
  return to.pos;
}

static size_t decode_gzip(reader *self, gp_text *in, void *out) {
  z_stream *stream = &self->gzip;
  stream->next_in = (const Bytef *)in->bytes;
  stream->avail_in = (uInt)in->length;
  stream->next_out = out;
  stream->avail_out = BLOCK_BYTES;
  const int result = inflate(stream, Z_NO_FLUSH);
  self->in_frame = result != Z_STREAM_END;
  if (result == Z_STREAM_END)
    inflateReset(stream);
  else if (result != Z_OK && result != Z_BUF_ERROR)
    gp_folder_damaged(self->folder, self->name.text, "it is not valid gzip");
  *in = (gp_text){(const char *)stream->next_in, stream->avail_in};
  return BLOCK_BYTES - stream->avail_out;
}

static size_t decode(reader *self, gp_text *in, char *out) {
  if (self->folder->shards.compression == GP_COMPRESS_NONE)
    return decode_plain(in, out);
  return self->zstd ? decode_zstd(self, in, out) : decode_gzip(self, in, out);
}

static void take_lines(reader *self, size_t added) {
  const char *line = self->text, *from = line + self->length, *end = from + added;
  for (const char *stop = memchr(from, '\n', added); stop && !gp_status(self->folder->ctx);
       stop = memchr(line, '\n', (size_t)(end - line))) {
    self->take(self->user, (gp_text){line, (size_t)(stop - line)});
    line = stop + 1;
  }
  self->length = (size_t)(end - line);
  if (line != self->text)
    memmove(self->text, line, self->length);
}

static void take_block(reader *self, gp_text in) {
  gpart_context *ctx = self->folder->ctx;
  size_t added = 0;
  while ((in.length > 0 || (added == BLOCK_BYTES && self->in_frame)) && !gp_status(ctx) &&
         gp_reserve(ctx, (void *)&self->text, &self->capacity, self->length + BLOCK_BYTES, 1)) {
    added = decode(self, &in, self->text + self->length);
    take_lines(self, added);
  }
}

static void read_file(reader *self) {
  gpart_context *ctx = self->folder->ctx;
  uint64_t bytes = 0;
  gp_file file = {ctx, gp_folder_open_file(self->folder, self->name.text, &bytes), self->name.text};
  char *block = gp_alloc(ctx, BLOCK_BYTES, 1);
  for (uint64_t at = 0; block && at < bytes; at += BLOCK_BYTES) {
    const size_t length = bytes - at < BLOCK_BYTES ? bytes - at : BLOCK_BYTES;
    if (gp_file_read(&file, block, length, at))
      break;
    take_block(self, (gp_text){block, length});
  }
  if (self->in_frame || self->length > 0)
    gp_folder_damaged(self->folder, self->name.text, "it is truncated");
  gp_free(ctx, block);
  gp_file_close(&file);
}

gpart_status gp_shard_read(const gp_folder *folder, uint32_t part,
                           void (*take)(void *user, gp_text line), void *user) {
  const gp_compression kind = folder->shards.compression;
  reader self = {folder,
                 gp_shard_name(folder->shards, part),
                 take,
                 user,
                 .zstd = kind == GP_COMPRESS_ZSTD ? ZSTD_createDCtx() : NULL,
                 .in_frame = kind != GP_COMPRESS_NONE};
  const bool gzip = kind == GP_COMPRESS_GZIP && inflateInit2(&self.gzip, GZIP_WINDOW) == Z_OK;
  if (kind == GP_COMPRESS_NONE || gzip || self.zstd)
    read_file(&self);
  else
    gp_fail(folder->ctx, GPART_NO_RESOURCE, "out of memory while reading a compressed shard");
  if (gzip)
    inflateEnd(&self.gzip);
  ZSTD_freeDCtx(self.zstd);
  gp_free(folder->ctx, self.text);
  return gp_status(folder->ctx);
}
