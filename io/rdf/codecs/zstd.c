/* zstd (RFC 8878), by frames. */
#include "io/rdf/codecs/codec.h"

#include <zstd.h>
#include <zstd_errors.h>

typedef struct {
  ZSTD_DStream *stream;
} zstd_decoder;

/* pzstd starts with a skippable frame. */
static bool recognises(gp_text head) {
  return gp_text_starts_with(head, "\x28\xB5\x2F\xFD") ||
         (head.length > 0 && (head.bytes[0] & 0xF0) == 0x50 &&
          gp_text_starts_with(gp_text_after(head, 1), "\x2A\x4D\x18"));
}

static gp_outcome next(gp_framing *framing, const gp_unit *last) {
  (void)last;
  return gp_outcome_of(gp_framing_input(framing).length > 0 ? GP_CODEC_MORE : GP_CODEC_END);
}

static size_t guess(gp_text piece, size_t from) {
  for (size_t at = (from + 7) / 8; at + 4 <= piece.length; at++) {
    const uint8_t last = (uint8_t)piece.bytes[at + 3];
    if ((last == 0xFD || last == 0x18) && recognises(gp_text_after(piece, at)))
      return 8 * at;
  }
  return GP_NO_GUESS;
}

static bool begin(void *decoder, const gp_unit *unit) {
  (void)unit;
  zstd_decoder *d = decoder;
  if (!d->stream)
    d->stream = ZSTD_createDStream();
  if (!d->stream)
    return false;
  ZSTD_DCtx_reset(d->stream, ZSTD_reset_session_only);
  /* Dumps are often made with --long, whose window is above the default limit. */
  ZSTD_DCtx_setParameter(d->stream, ZSTD_d_windowLogMax,
                         ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  return true;
}

static gp_outcome step(void *decoder, gp_unit *unit, gp_codec_buffers *b) {
  (void)unit;
  ZSTD_inBuffer in = {b->input.bytes, b->input.length, 0};
  ZSTD_outBuffer out = {b->output, b->capacity, b->length};
  const size_t result = ZSTD_decompressStream(((zstd_decoder *)decoder)->stream, &out, &in);
  b->input = gp_text_after(b->input, in.pos);
  b->length = out.pos;
  if (!ZSTD_isError(result))
    return gp_outcome_of(result == 0 ? GP_CODEC_END : GP_CODEC_MORE);
  if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation)
    return gp_outcome_of(GP_CODEC_NO_MEMORY);
  return gp_damaged(ZSTD_getErrorName(result));
}

static void release(void *decoder) {
  ZSTD_freeDStream(((zstd_decoder *)decoder)->stream);
}

const gp_codec gp_zstd_codec = {.name = "zstd",
                                .framing_size = sizeof(gp_framing),
                                .decoder_size = sizeof(zstd_decoder),
                                .slab_bytes = 1 << 18,
                                .runs = true,
                                .recognises = recognises,
                                .next = next,
                                .guess = guess,
                                .begin = begin,
                                .step = step,
                                .release = release};
