/* Decompression. A file may hold several streams in a row, and must end where one does. */
#include "io/read/source.h"

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

enum { INPUT_BYTES = 1 << 17, MAGIC_BYTES = 8 };

typedef struct decoder decoder;

typedef struct {
  const char *name;
  bool (*recognises)(gp_text head);
  bool (*start)(decoder *d);
  /* Uses some of `pending`, updates `complete`, and returns the bytes that it wrote. */
  size_t (*step)(decoder *d, char *bytes, size_t room);
  void (*close)(gp_source *source);
} codec;

struct decoder {
  gp_source source;
  const codec *codec;
  gp_text pending; /* within `input` */
  bool complete;   /* between two streams */
  union {
    z_stream gzip;
    ZSTD_DStream *zstd;
  };
  char input[INPUT_BYTES];
};

static void fail(decoder *d, const char *cause, bool out_of_memory) {
  if (out_of_memory)
    gp_fail(d->source.peeked.ctx, GPART_NO_RESOURCE, "out of memory for %s", d->codec->name);
  snprintf(d->source.failure, sizeof d->source.failure, "the %s data is damaged: %s",
           d->codec->name, cause);
}

static bool is_gzip(gp_text head) {
  return gp_text_starts_with(head, "\x1F\x8B");
}

static bool start_gzip(decoder *d) {
  return inflateInit2(&d->gzip, MAX_WBITS + 16) == Z_OK;
}

static size_t step_gzip(decoder *d, char *bytes, size_t room) {
  /* Tapes and block devices pad with zeros, which gzip itself ignores. */
  while (d->complete && d->pending.length > 0 && d->pending.bytes[0] == '\0')
    d->pending = gp_text_after(d->pending, 1);
  if (d->complete && d->pending.length == 0)
    return 0;
  z_stream *z = &d->gzip;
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
    fail(d, z->msg ? z->msg : zError(result), result == Z_MEM_ERROR);
  return written;
}

static void close_gzip(gp_source *source) {
  inflateEnd(&((decoder *)source)->gzip);
}

/* pzstd starts with a skippable frame. */
static bool is_zstd(gp_text head) {
  return gp_text_starts_with(head, "\x28\xB5\x2F\xFD") ||
         (head.length > 0 && (head.bytes[0] & 0xF0) == 0x50 &&
          gp_text_starts_with(gp_text_after(head, 1), "\x2A\x4D\x18"));
}

static bool start_zstd(decoder *d) {
  d->zstd = ZSTD_createDStream();
  /* Dumps are often made with --long, whose window is above the default limit. */
  if (d->zstd)
    ZSTD_DCtx_setParameter(d->zstd, ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  return d->zstd != NULL;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): written through `out` */
static size_t step_zstd(decoder *d, char *bytes, size_t room) {
  ZSTD_inBuffer in = {d->pending.bytes, d->pending.length, 0};
  ZSTD_outBuffer out = {bytes, room, 0};
  const size_t result = ZSTD_decompressStream(d->zstd, &out, &in);
  d->pending = gp_text_after(d->pending, in.pos);
  d->complete = result == 0;
  if (ZSTD_isError(result))
    fail(d, ZSTD_getErrorName(result), ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation);
  return out.pos;
}

static void close_zstd(gp_source *source) {
  ZSTD_freeDStream(((decoder *)source)->zstd);
}

static const codec codecs[] = {
    {"gzip", is_gzip, start_gzip, step_gzip, close_gzip},
    {"zstd", is_zstd, start_zstd, step_zstd, close_zstd},
};

static size_t decode(gp_source *source, char *bytes, size_t room) {
  decoder *d = (decoder *)source;
  size_t written = 0;
  while (written == 0 && !source->failure[0]) {
    if (d->pending.length == 0)
      d->pending = (gp_text){d->input, gp_source_read(source->inner, d->input, INPUT_BYTES)};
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

static gp_source *start(gpart_context *ctx, const codec *kind, gp_source *inner) {
  decoder *d = gp_alloc_zeroed(ctx, 1, sizeof *d);
  if (!d)
    return NULL;
  d->source = (gp_source){.read = decode, .close = kind->close, .inner = inner, .peeked.ctx = ctx};
  d->codec = kind;
  if (kind->start(d))
    return &d->source;
  fail(d, "", true);
  gp_free(ctx, d);
  return NULL;
}

gp_source *gp_decoder_open(gpart_context *ctx, gp_source *inner) {
  const gp_text head = gp_source_peek(inner, MAGIC_BYTES);
  for (size_t i = 0; i < sizeof codecs / sizeof *codecs; i++)
    if (codecs[i].recognises(head))
      return start(ctx, &codecs[i], inner);
  return NULL;
}
