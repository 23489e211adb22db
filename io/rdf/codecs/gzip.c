/* gzip (RFC 1952), through ISA-L if it can be loaded, and else through zlib. zlib reads the headers
 * either way, because ISA-L misreads one that comes in two pieces. */
#include "host/runtime/library.h"
#include "io/rdf/codecs/codec.h"

#define ZLIB_CONST
#include <zlib.h>
#ifdef GPART_ISAL_SONAME
#include <isa-l/igzip_lib.h>
#endif

/* The second is zlib's mark in `data_type`. */
enum { RESERVED_FLAGS = 0xE0, BEFORE_A_BLOCK = 128 };

typedef struct {
  gp_framing base;
  bool has_isal;
#ifdef GPART_ISAL_SONAME
  GP_SYMBOL_MEMBER(isal_inflate_init);
  GP_SYMBOL_MEMBER(isal_inflate);
#endif
} gzip_framing;

typedef struct {
  z_stream zlib;
#ifdef GPART_ISAL_SONAME
  struct inflate_state isal;
#endif
  bool started, past_header;
} gzip_decoder;

static bool recognises(gp_text head) {
  return gp_text_starts_with(head, "\x1F\x8B");
}

static gp_outcome next(gp_framing *framing, const gp_unit *last) {
  (void)last;
  return gp_outcome_of(gp_framing_skip_zeros(framing) ? GP_CODEC_MORE : GP_CODEC_END);
}

static size_t guess(gp_text piece, size_t from) {
  for (size_t at = (from + 7) / 8; at + 4 <= piece.length; at++) {
    const char *found = memchr(piece.bytes + at, 0x1F, piece.length - 3 - at);
    if (!found)
      break;
    at = (size_t)(found - piece.bytes);
    if (memcmp(found, "\x1F\x8B\x08", 3) == 0 && !(found[3] & RESERVED_FLAGS))
      return 8 * at;
  }
  return GP_NO_GUESS;
}

static bool begin(void *decoder, const gp_unit *unit) {
  (void)unit;
  gzip_decoder *d = decoder;
  d->past_header = false;
  if (d->started)
    return inflateReset(&d->zlib) == Z_OK;
  d->started = inflateInit2(&d->zlib, MAX_WBITS + 16) == Z_OK;
  return d->started;
}

static gp_outcome step_zlib(z_stream *z, gp_codec_buffers *b, int flush) {
  z->next_in = (const Bytef *)b->input.bytes;
  z->avail_in = (uInt)b->input.length;
  z->next_out = (Bytef *)b->output + b->length;
  z->avail_out = (uInt)(b->capacity - b->length);
  const int result = inflate(z, flush);
  b->input = gp_text_after(b->input, b->input.length - z->avail_in);
  b->length = b->capacity - z->avail_out;
  if (result == Z_OK || result == Z_BUF_ERROR)
    return gp_outcome_of(GP_CODEC_MORE);
  if (result == Z_STREAM_END)
    return gp_outcome_of(GP_CODEC_END);
  if (result == Z_MEM_ERROR)
    return gp_outcome_of(GP_CODEC_NO_MEMORY);
  return gp_damaged(z->msg ? z->msg : zError(result));
}

#ifdef GPART_ISAL_SONAME
static void load_isal(gp_framing *framing) {
  static const gp_symbol symbols[] = {GP_SYMBOL(gzip_framing, isal_inflate_init),
                                      GP_SYMBOL(gzip_framing, isal_inflate)};
  static const gp_library library = {GPART_ISAL_SONAME, "to read gzip", symbols,
                                     sizeof symbols / sizeof *symbols};
  ((gzip_framing *)framing)->has_isal =
      gp_library_is_installed(&library) && !gp_library_load(framing->ctx, &library, framing);
}

static gp_outcome step_isal(const gzip_framing *f, gzip_decoder *d, gp_codec_buffers *b) {
  struct inflate_state *z = &d->isal;
  if (!d->past_header) {
    const gp_outcome outcome = step_zlib(&d->zlib, b, Z_BLOCK);
    if (outcome.status != GP_CODEC_MORE || !(d->zlib.data_type & BEFORE_A_BLOCK))
      return outcome;
    d->past_header = true;
    f->isal_inflate_init(z);
    z->crc_flag = ISAL_GZIP_NO_HDR_VER;
  }
  z->next_in = (uint8_t *)b->input.bytes;
  z->avail_in = (uint32_t)b->input.length;
  z->next_out = (uint8_t *)b->output + b->length;
  z->avail_out = (uint32_t)(b->capacity - b->length);
  const int result = f->isal_inflate(z);
  if (result != ISAL_DECOMP_OK && result != ISAL_INCORRECT_CHECKSUM)
    return gp_damaged("invalid deflate data");
  b->input = gp_text_after(b->input, b->input.length - z->avail_in);
  b->length = b->capacity - z->avail_out;
  if (result == ISAL_INCORRECT_CHECKSUM)
    return gp_damaged("incorrect data check");
  return gp_outcome_of(z->block_state == ISAL_BLOCK_FINISH ? GP_CODEC_END : GP_CODEC_MORE);
}
#endif

static gp_outcome step(void *decoder, gp_unit *unit, gp_codec_buffers *buffers) {
  gzip_decoder *d = decoder;
  const gzip_framing *f = (const gzip_framing *)unit->framing;
#ifdef GPART_ISAL_SONAME
  if (f->has_isal)
    return step_isal(f, d, buffers);
#endif
  GP_ASSERT(!f->has_isal);
  return step_zlib(&d->zlib, buffers, Z_NO_FLUSH);
}

static void release(void *decoder) {
  inflateEnd(&((gzip_decoder *)decoder)->zlib);
}

const gp_codec gp_gzip_codec = {.name = "gzip",
                                .framing_size = sizeof(gzip_framing),
                                .decoder_size = sizeof(gzip_decoder),
                                .slab_bytes = 1 << 18,
                                .runs = true,
                                .recognises = recognises,
#ifdef GPART_ISAL_SONAME
                                .open = load_isal,
#endif
                                .next = next,
                                .guess = guess,
                                .begin = begin,
                                .step = step,
                                .release = release};
