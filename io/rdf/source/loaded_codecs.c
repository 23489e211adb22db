/* bzip2 and xz, whose libraries are loaded on first use. */
#include "host/runtime/library.h"
#include "io/rdf/source/decoders.h"

#include <bzlib.h>
#include <lzma.h>

typedef struct {
  gp_decoder base;
  bz_stream stream;
  GP_SYMBOL_MEMBER(BZ2_bzDecompressInit);
  GP_SYMBOL_MEMBER(BZ2_bzDecompress);
  GP_SYMBOL_MEMBER(BZ2_bzDecompressEnd);
} bzip2;

static bool is_bzip2(gp_text head) {
  return gp_text_starts_with(head, "BZh") && head.length > 4 && head.bytes[3] >= '1' &&
         head.bytes[3] <= '9' && (head.bytes[4] == 0x31 || head.bytes[4] == 0x17);
}

static bool start_bzip2(gp_decoder *d) {
  static const gp_symbol symbols[] = {GP_SYMBOL(bzip2, BZ2_bzDecompressInit),
                                      GP_SYMBOL(bzip2, BZ2_bzDecompress),
                                      GP_SYMBOL(bzip2, BZ2_bzDecompressEnd)};
  static const gp_library library = {GPART_BZIP2_SONAME, "to read bzip2", symbols,
                                     sizeof symbols / sizeof *symbols};
  bzip2 *b = (bzip2 *)d;
  return !gp_library_load(d->source.peeked.ctx, &library, b) &&
         b->BZ2_bzDecompressInit(&b->stream, 0, 0) == BZ_OK;
}

static size_t step_bzip2(gp_decoder *d, char *bytes, size_t room) {
  if (gp_decoder_idle(d))
    return 0;
  bzip2 *b = (bzip2 *)d;
  bz_stream *z = &b->stream;
  z->next_in = (char *)d->pending.bytes;
  z->avail_in = (unsigned)d->pending.length;
  z->next_out = bytes;
  z->avail_out = room < UINT32_MAX ? (unsigned)room : UINT32_MAX;
  int result = b->BZ2_bzDecompress(z);
  d->pending = (gp_text){z->next_in, z->avail_in};
  d->complete = result == BZ_STREAM_END;
  const size_t written = (size_t)(z->next_out - bytes);
  if (d->complete) {
    b->BZ2_bzDecompressEnd(z);
    result = b->BZ2_bzDecompressInit(z, 0, 0);
  }
  if (result != BZ_OK)
    gp_decoder_fail(d, "a block fails its check", result == BZ_MEM_ERROR);
  return written;
}

static void close_bzip2(gp_source *source) {
  bzip2 *b = (bzip2 *)source;
  b->BZ2_bzDecompressEnd(&b->stream);
}

typedef struct {
  gp_decoder base;
  lzma_stream stream;
  GP_SYMBOL_MEMBER(lzma_stream_decoder);
  GP_SYMBOL_MEMBER(lzma_code);
  GP_SYMBOL_MEMBER(lzma_end);
} xz;

static bool is_xz(gp_text head) {
  return gp_text_starts_with(head, "\xFD\x37zXZ");
}

static bool start_xz(gp_decoder *d) {
  static const gp_symbol symbols[] = {GP_SYMBOL(xz, lzma_stream_decoder), GP_SYMBOL(xz, lzma_code),
                                      GP_SYMBOL(xz, lzma_end)};
  static const gp_library library = {GPART_LZMA_SONAME, "to read xz", symbols,
                                     sizeof symbols / sizeof *symbols};
  xz *x = (xz *)d;
  return !gp_library_load(d->source.peeked.ctx, &library, x) &&
         x->lzma_stream_decoder(&x->stream, UINT64_MAX, 0) == LZMA_OK;
}

static size_t step_xz(gp_decoder *d, char *bytes, size_t room) {
  if (gp_decoder_idle(d))
    return 0;
  xz *x = (xz *)d;
  lzma_stream *z = &x->stream;
  z->next_in = (const uint8_t *)d->pending.bytes;
  z->avail_in = d->pending.length;
  z->next_out = (uint8_t *)bytes;
  z->avail_out = room;
  lzma_ret result = x->lzma_code(z, LZMA_RUN);
  d->pending = (gp_text){(const char *)z->next_in, z->avail_in};
  d->complete = result == LZMA_STREAM_END;
  const size_t written = room - z->avail_out;
  if (d->complete)
    result = x->lzma_stream_decoder(z, UINT64_MAX, 0);
  if (result != LZMA_OK && result != LZMA_BUF_ERROR)
    gp_decoder_fail(d, "a block fails its check", result == LZMA_MEM_ERROR);
  return written;
}

static void close_xz(gp_source *source) {
  xz *x = (xz *)source;
  x->lzma_end(&x->stream);
}

const gp_codec gp_bzip2_codec = {"bzip2",     sizeof(bzip2), is_bzip2,
                                 start_bzip2, step_bzip2,    close_bzip2};
const gp_codec gp_xz_codec = {"xz", sizeof(xz), is_xz, start_xz, step_xz, close_xz};
