/* xz, by blocks. liblzma has a threaded decoder of its own, but how far that has read depends on
 * timing, and it takes only blocks that state their sizes. */
#include "host/runtime/library.h"
#include "io/rdf/codecs/codec.h"

#include <lzma.h>
#include <stdlib.h>
#include <zlib.h>

/* The format allows longer block headers, but encoders do not write them. */
enum { SHORTEST_HEADER = 12, LONGEST_GUESSED_HEADER = 64, RESERVED_FLAGS = 0x3C, CRC_BYTES = 4 };

// clang-format off
#define SYMBOLS(X)                                                                               \
  X(lzma_stream_header_decode) X(lzma_stream_footer_decode) X(lzma_stream_flags_compare)         \
  X(lzma_index_hash_init) X(lzma_index_hash_append) X(lzma_index_hash_decode)                    \
  X(lzma_index_hash_size) X(lzma_index_hash_end) X(lzma_block_header_decode)                     \
  X(lzma_block_decoder) X(lzma_block_unpadded_size) X(lzma_code) X(lzma_end)
// clang-format on
#define MEMBER(name) GP_SYMBOL_MEMBER(name);
#define ENTRY(name) GP_SYMBOL(xz_framing, name),

typedef struct {
  gp_framing base; /* its variant is the stream's kind of check */
  lzma_stream_flags flags;
  lzma_index_hash *index; /* of the stream's blocks so far */
  SYMBOLS(MEMBER)
} xz_framing;

typedef struct {
  const xz_framing *library;
  lzma_stream stream;
  lzma_block block;
  uint8_t header[LZMA_BLOCK_HEADER_SIZE_MAX];
  size_t header_length; /* so far */
} xz_decoder;

static bool recognises(gp_text head) {
  return gp_text_starts_with(head, "\xFD\x37zXZ");
}

static void load(gp_framing *framing) {
  static const gp_symbol symbols[] = {SYMBOLS(ENTRY)};
  static const gp_library library = {GPART_LZMA_SONAME, "to read xz", symbols,
                                     sizeof symbols / sizeof *symbols};
  gp_library_load(framing->ctx, &library, framing);
}

static void free_index(gp_framing *framing) {
  xz_framing *f = (xz_framing *)framing;
  if (f->index)
    f->lzma_index_hash_end(f->index, NULL);
}

static gp_outcome outcome_of(lzma_ret result, const char *cause) {
  if (result == LZMA_OK || result == LZMA_BUF_ERROR)
    return gp_outcome_of(GP_CODEC_MORE);
  if (result == LZMA_STREAM_END)
    return gp_outcome_of(GP_CODEC_END);
  return result == LZMA_MEM_ERROR ? gp_outcome_of(GP_CODEC_NO_MEMORY) : gp_damaged(cause);
}

static gp_outcome start_stream(xz_framing *f) {
  uint8_t header[LZMA_STREAM_HEADER_SIZE];
  if (!gp_framing_read(&f->base, header, sizeof header))
    return gp_outcome_of(GP_CODEC_TRUNCATED);
  if (f->lzma_stream_header_decode(&f->flags, header) != LZMA_OK)
    return gp_damaged("a stream has no valid header");
  f->base.variant = f->flags.check;
  f->index = f->lzma_index_hash_init(f->index, NULL);
  return gp_outcome_of(f->index ? GP_CODEC_MORE : GP_CODEC_NO_MEMORY);
}

static gp_outcome finish_stream(xz_framing *f) {
  lzma_ret result = LZMA_OK;
  while (result == LZMA_OK) {
    const gp_text input = gp_framing_input(&f->base);
    if (input.length == 0)
      return gp_outcome_of(GP_CODEC_TRUNCATED);
    size_t used = 0;
    result = f->lzma_index_hash_decode(f->index, (const uint8_t *)input.bytes, &used, input.length);
    f->base.at += 8 * used;
  }
  if (result != LZMA_STREAM_END)
    return gp_damaged("the index does not match the blocks");
  uint8_t footer[LZMA_STREAM_HEADER_SIZE];
  lzma_stream_flags flags;
  if (!gp_framing_read(&f->base, footer, sizeof footer))
    return gp_outcome_of(GP_CODEC_TRUNCATED);
  if (f->lzma_stream_footer_decode(&flags, footer) != LZMA_OK ||
      flags.backward_size != f->lzma_index_hash_size(f->index) ||
      f->lzma_stream_flags_compare(&f->flags, &flags) != LZMA_OK)
    return gp_damaged("a stream has no valid footer");
  return gp_framing_skip_zeros(&f->base) ? start_stream(f) : gp_outcome_of(GP_CODEC_END);
}

static gp_outcome next(gp_framing *framing, const gp_unit *last) {
  xz_framing *f = (xz_framing *)framing;
  gp_outcome outcome =
      last ? outcome_of(f->lzma_index_hash_append(f->index, last->packed_size, last->size),
                        "a stream is too long")
           : start_stream(f);
  while (outcome.status == GP_CODEC_MORE) {
    const gp_text input = gp_framing_input(framing);
    if (input.length > 0 && input.bytes[0] != 0) /* a zero starts the index */
      break;
    outcome = finish_stream(f);
  }
  return outcome;
}

/* A block has no magic number, but it starts at a multiple of 4 bytes, and its header has a CRC. */
static size_t guess(gp_text piece, size_t from) {
  for (size_t at = (from + 31) / 32 * 4; at + SHORTEST_HEADER <= piece.length; at += 4) {
    const uint8_t *header = (const uint8_t *)piece.bytes + at;
    const uint32_t size = lzma_block_header_size_decode(header[0]);
    if (size < SHORTEST_HEADER || size > LONGEST_GUESSED_HEADER || header[1] & RESERVED_FLAGS ||
        at + size > piece.length)
      continue;
    uint32_t stated = 0;
    for (uint32_t i = 1; i <= CRC_BYTES; i++)
      stated = stated << 8 | header[size - i];
    if (crc32(0, header, size - CRC_BYTES) == stated)
      return 8 * at;
  }
  return GP_NO_GUESS;
}

static bool begin(void *decoder, const gp_unit *unit) {
  xz_decoder *d = decoder;
  d->library = (const xz_framing *)unit->framing;
  d->block = (lzma_block){.check = (lzma_check)unit->variant, .header_size = 1};
  d->header_length = 0;
  return true;
}

static lzma_ret start_block(xz_decoder *d) {
  lzma_filter filters[LZMA_FILTERS_MAX + 1];
  d->block.filters = filters;
  lzma_ret result = d->library->lzma_block_header_decode(&d->block, NULL, d->header);
  if (result == LZMA_OK) {
    result = d->library->lzma_block_decoder(&d->stream, &d->block);
    for (size_t i = 0; filters[i].id != LZMA_VLI_UNKNOWN; i++)
      free(filters[i].options);
  }
  d->block.filters = NULL;
  return result;
}

static gp_outcome read_header(xz_decoder *d, gp_text *input) {
  for (; input->length > 0 && d->header_length < d->block.header_size;
       *input = gp_text_after(*input, 1)) {
    d->header[d->header_length++] = (uint8_t)input->bytes[0];
    d->block.header_size = lzma_block_header_size_decode(d->header[0]);
  }
  return outcome_of(d->header_length < d->block.header_size ? LZMA_OK : start_block(d),
                    "a block has no valid header");
}

static gp_outcome step(void *decoder, gp_unit *unit, gp_codec_buffers *b) {
  xz_decoder *d = decoder;
  if (d->header_length < d->block.header_size)
    return read_header(d, &b->input);
  lzma_stream *z = &d->stream;
  z->next_in = (const uint8_t *)b->input.bytes;
  z->avail_in = b->input.length;
  z->next_out = (uint8_t *)b->output + b->length;
  z->avail_out = b->capacity - b->length;
  const lzma_ret result = d->library->lzma_code(z, LZMA_RUN);
  b->input = gp_text_after(b->input, b->input.length - z->avail_in);
  b->length = b->capacity - z->avail_out;
  if (result == LZMA_STREAM_END) {
    unit->packed_size = d->library->lzma_block_unpadded_size(&d->block);
    unit->size = d->block.uncompressed_size;
  }
  return outcome_of(result, "a block fails its check");
}

static void release(void *decoder) {
  xz_decoder *d = decoder;
  d->library->lzma_end(&d->stream);
}

const gp_codec gp_xz_codec = {.name = "xz",
                              .framing_size = sizeof(xz_framing),
                              .decoder_size = sizeof(xz_decoder),
                              .slab_bytes = 1 << 18,
                              .recognises = recognises,
                              .open = load,
                              .close = free_index,
                              .next = next,
                              .guess = guess,
                              .begin = begin,
                              .step = step,
                              .release = release};
