/* Decompression. A file may hold several streams in a row, and must end where one does. */
#include "io/rdf/source/decoders.h"

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

enum { MAGIC_BYTES = 8 };

typedef struct {
  gp_decoder base;
  z_stream stream;
} gzip;

typedef struct {
  gp_decoder base;
  ZSTD_DStream *stream;
} zstd;

bool gp_decoder_idle(gp_decoder *d) {
  while (d->complete && d->pending.length > 0 && d->pending.bytes[0] == '\0')
    d->pending = gp_text_after(d->pending, 1);
  return d->complete && d->pending.length == 0;
}

void gp_decoder_fail(gp_decoder *d, const char *cause, bool out_of_memory) {
  if (out_of_memory)
    gp_fail(d->source.peeked.ctx, GPART_NO_RESOURCE, "out of memory for %s", d->codec->name);
  snprintf(d->source.failure, sizeof d->source.failure, "the %s data is damaged: %s",
           d->codec->name, cause);
}

static bool is_gzip(gp_text head) {
  return gp_text_starts_with(head, "\x1F\x8B");
}

static bool start_gzip(gp_decoder *d) {
  return inflateInit2(&((gzip *)d)->stream, MAX_WBITS + 16) == Z_OK;
}

static size_t step_gzip(gp_decoder *d, char *bytes, size_t room) {
  if (gp_decoder_idle(d))
    return 0;
  z_stream *z = &((gzip *)d)->stream;
  z->next_in = (const Bytef *)d->pending.bytes;
  z->avail_in = (uInt)d->pending.length;
  z->next_out = (Bytef *)bytes;
  z->avail_out = room < UINT32_MAX ? (uInt)room : UINT32_MAX;
  const int result = inflate(z, Z_NO_FLUSH);
  d->pending = (gp_text){(const char *)z->next_in, z->avail_in};
  d->complete = result == Z_STREAM_END;
  const size_t written = (size_t)((char *)z->next_out - bytes);
  if (d->complete)
    inflateReset(z);
  else if (result != Z_OK && result != Z_BUF_ERROR)
    gp_decoder_fail(d, z->msg ? z->msg : zError(result), result == Z_MEM_ERROR);
  return written;
}

static void close_gzip(gp_source *source) {
  inflateEnd(&((gzip *)source)->stream);
}

/* pzstd starts with a skippable frame. */
static bool is_zstd(gp_text head) {
  return gp_text_starts_with(head, "\x28\xB5\x2F\xFD") ||
         (head.length > 0 && (head.bytes[0] & 0xF0) == 0x50 &&
          gp_text_starts_with(gp_text_after(head, 1), "\x2A\x4D\x18"));
}

static bool start_zstd(gp_decoder *d) {
  ((zstd *)d)->stream = ZSTD_createDStream();
  /* Dumps are often made with --long, whose window is above the default limit. */
  if (((zstd *)d)->stream)
    ZSTD_DCtx_setParameter(((zstd *)d)->stream, ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  return ((zstd *)d)->stream != NULL;
}

static size_t step_zstd(gp_decoder *d, char *bytes, size_t room) {
  ZSTD_inBuffer in = {d->pending.bytes, d->pending.length, 0};
  ZSTD_outBuffer out = {bytes, room, 0};
  const size_t result = ZSTD_decompressStream(((zstd *)d)->stream, &out, &in);
  d->pending = gp_text_after(d->pending, in.pos);
  d->complete = result == 0;
  if (ZSTD_isError(result))
    gp_decoder_fail(d, ZSTD_getErrorName(result),
                    ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation);
  return out.pos;
}

static void close_zstd(gp_source *source) {
  ZSTD_freeDStream(((zstd *)source)->stream);
}

static const gp_codec gzip_codec = {"gzip",     sizeof(gzip), is_gzip,
                                    start_gzip, step_gzip,    close_gzip};
static const gp_codec zstd_codec = {"zstd",     sizeof(zstd), is_zstd,
                                    start_zstd, step_zstd,    close_zstd};
static const gp_codec *const codecs[] = {&gzip_codec, &zstd_codec, &gp_bzip2_codec, &gp_xz_codec,
                                         NULL};

static size_t decode(gp_source *source, char *bytes, size_t room) {
  gp_decoder *d = (gp_decoder *)source;
  size_t written = 0;
  while (written == 0 && !source->failure[0]) {
    if (d->pending.length == 0)
      d->pending =
          (gp_text){d->input, gp_source_read(source->inner, d->input, GP_DECODER_INPUT_BYTES)};
    const bool starved = d->pending.length == 0;
    if (starved && d->complete)
      break;
    written = d->codec->step(d, bytes, room);
    if (starved && written == 0 && !d->complete)
      snprintf(source->failure, sizeof source->failure,
               "the %s data is truncated; copy or download the file again", d->codec->name);
  }
  return written;
}

static gp_source *start(gpart_context *ctx, const gp_codec *kind, gp_source *inner) {
  gp_decoder *d = gp_alloc_zeroed(ctx, 1, kind->size);
  if (!d)
    return NULL;
  d->source = (gp_source){.read = decode, .close = kind->close, .inner = inner, .peeked.ctx = ctx};
  d->codec = kind;
  if (kind->start(d))
    return &d->source;
  gp_decoder_fail(d, "", true);
  gp_free(ctx, d);
  return NULL;
}

gp_source *gp_decoder_open(gpart_context *ctx, gp_source *inner) {
  const gp_text head = gp_source_peek(inner, MAGIC_BYTES);
  for (size_t i = 0; codecs[i]; i++)
    if (codecs[i]->recognises(head))
      return start(ctx, codecs[i], inner);
  return NULL;
}
