#include "tests/unit/bzip2_peer.h"

#include "host/runtime/library.h"
#include "io/rdf/codecs/codec.h"

#include <bzlib.h>
#include <stdlib.h>

/* A few bytes can stand for megabytes, on which the fuzzer would spend all its time. */
#ifndef MAX_TEXT_BYTES
#define MAX_TEXT_BYTES (4 << 20)
#endif

enum { STEP_BYTES = 1 << 14, FIRST_CHECKSUM_BIT = 80 };

typedef struct {
  GP_SYMBOL_MEMBER(BZ2_bzBuffToBuffCompress);
  GP_SYMBOL_MEMBER(BZ2_bzDecompressInit);
  GP_SYMBOL_MEMBER(BZ2_bzDecompress);
  GP_SYMBOL_MEMBER(BZ2_bzDecompressEnd);
} libbz2;

static void insist(bool holds) {
  if (!holds)
    abort();
}

static libbz2 load(gpart_context *ctx) {
  static const gp_symbol symbols[] = {
      GP_SYMBOL(libbz2, BZ2_bzBuffToBuffCompress), GP_SYMBOL(libbz2, BZ2_bzDecompressInit),
      GP_SYMBOL(libbz2, BZ2_bzDecompress), GP_SYMBOL(libbz2, BZ2_bzDecompressEnd)};
  static const gp_library library = {GPART_BZIP2_SONAME, "to test bzip2", symbols,
                                     sizeof symbols / sizeof *symbols};
  libbz2 peer;
  insist(gp_library_load(ctx, &library, &peer) == GPART_OK);
  return peer;
}

void append_bzip2(gp_buffer *out, gp_text text, int level) {
  unsigned room = (unsigned)(text.length + text.length / 50 + 1000);
  insist(gp_buffer_reserve(out, room));
  insist(load(out->ctx).BZ2_bzBuffToBuffCompress(out->bytes + out->length, &room,
                                                 (char *)text.bytes, (unsigned)text.length, level,
                                                 0, 0) == BZ_OK);
  out->length += room;
}

static bool peer_reads_stream(gp_text *packed, gp_buffer *text) {
  const libbz2 peer = load(text->ctx);
  bz_stream z = {.next_in = (char *)packed->bytes, .avail_in = (unsigned)packed->length};
  int result = peer.BZ2_bzDecompressInit(&z, 0, 0);
  while (result == BZ_OK && z.avail_out == 0 && text->length <= MAX_TEXT_BYTES) {
    insist(gp_buffer_reserve(text, STEP_BYTES));
    z.next_out = text->bytes + text->length;
    z.avail_out = STEP_BYTES;
    result = peer.BZ2_bzDecompress(&z);
    text->length += STEP_BYTES - z.avail_out;
  }
  *packed = (gp_text){z.next_in, z.avail_in};
  peer.BZ2_bzDecompressEnd(&z);
  return result == BZ_STREAM_END;
}

static bool peer_reads(gp_text packed, gp_buffer *text) {
  while (peer_reads_stream(&packed, text)) {
    while (packed.length > 0 && packed.bytes[0] == 0)
      packed = gp_text_after(packed, 1);
    if (packed.length == 0)
      return true;
  }
  return false;
}

static gp_text input_at(void *packed, uint64_t offset) {
  return gp_text_after(*(const gp_text *)packed, offset);
}

static gp_outcome read_block(gp_framing *f, void *decoder, gp_unit *unit, size_t step,
                             gp_buffer *text) {
  *unit = (gp_unit){.framing = f, .begin = f->at};
  static char slab[2 << 20];
  insist(f->codec->slab_bytes <= sizeof slab && f->codec->begin(decoder, unit));
  gp_outcome outcome = gp_outcome_of(GP_CODEC_MORE);
  for (uint64_t offset = f->at / 8; outcome.status == GP_CODEC_MORE;) {
    const gp_text rest = f->input(f->user, offset);
    const size_t given = rest.length < step ? rest.length : step;
    gp_codec_buffers b = {
        .input = {rest.bytes, given}, .output = slab, .capacity = f->codec->slab_bytes};
    outcome = f->codec->step(decoder, unit, &b);
    if (outcome.status == GP_CODEC_MORE && b.input.length == given && b.length == 0)
      return gp_outcome_of(GP_CODEC_TRUNCATED);
    offset += given - b.input.length;
    gp_buffer_add(text, slab, b.length);
    f->at = 8 * offset - unit->unused_bits;
  }
  return outcome;
}

static bool gpart_reads(gp_text packed, size_t step, gp_buffer *text) {
  const gp_codec *codec = &gp_bzip2_codec;
  gp_framing *f = gp_alloc_zeroed(text->ctx, 1, codec->framing_size);
  void *decoder = gp_alloc_zeroed(text->ctx, 1, codec->decoder_size);
  insist(f && decoder);
  *f = (gp_framing){.ctx = text->ctx, .codec = codec, .input = input_at, .user = &packed};
  codec->open(f);
  gp_outcome outcome = codec->next(f, NULL);
  while (outcome.status == GP_CODEC_MORE) {
    gp_unit unit;
    outcome = read_block(f, decoder, &unit, step, text);
    if (outcome.status == GP_CODEC_END)
      outcome = codec->next(f, &unit);
  }
  codec->release(decoder);
  gp_free(text->ctx, decoder);
  gp_free(text->ctx, f);
  return outcome.status == GP_CODEC_END;
}

bzip2_verdict compare_bzip2(gpart_context *ctx, gp_text packed, size_t step) {
  gp_buffer theirs = {.ctx = ctx}, ours = {.ctx = ctx};
  const bool valid = peer_reads(packed, &theirs);
  bzip2_verdict verdict = valid ? BZIP2_BOTH_READ : BZIP2_BOTH_REFUSE;
  if (theirs.length > MAX_TEXT_BYTES)
    verdict = BZIP2_TOO_LONG;
  else if (gpart_reads(packed, step, &ours) != valid ||
           (valid && !gp_text_equal(gp_buffer_text(&ours), gp_buffer_text(&theirs))))
    verdict = BZIP2_DISAGREE;
  gp_buffer_free(&theirs);
  gp_buffer_free(&ours);
  return verdict;
}

static uint32_t checksum_of(gp_text text) {
  uint32_t crc = UINT32_MAX;
  for (size_t i = 0; i < text.length; i++) {
    crc ^= (uint32_t)(uint8_t)text.bytes[i] << 24;
    for (int bit = 0; bit < 8; bit++)
      crc = crc << 1 ^ (crc >> 31) * 0x04C11DB7;
  }
  return ~crc;
}

static void put_checksum(gp_buffer *packed, size_t bit, uint32_t checksum) {
  uint8_t *bytes = (uint8_t *)packed->bytes;
  for (int i = 31; i >= 0 && bit < 8 * packed->length; i--, bit++) {
    const unsigned mask = 0x80U >> bit % 8;
    bytes[bit / 8] = (uint8_t)((bytes[bit / 8] & ~mask) | (checksum >> i & 1 ? mask : 0));
  }
}

void mend_bzip2_checksums(gp_buffer *packed) {
  gp_buffer text = {.ctx = packed->ctx};
  peer_reads(gp_buffer_text(packed), &text);
  const uint32_t checksum = checksum_of(gp_buffer_text(&text));
  gp_buffer_free(&text);
  put_checksum(packed, FIRST_CHECKSUM_BIT, checksum);
  uint64_t window = 0;
  for (size_t bit = 0; bit < 8 * packed->length; bit++) {
    window = window << 1 | ((uint8_t)packed->bytes[bit / 8] >> (7 - bit % 8) & 1);
    if (window << 16 >> 16 == UINT64_C(0x177245385090))
      put_checksum(packed, bit + 1, checksum);
  }
}
