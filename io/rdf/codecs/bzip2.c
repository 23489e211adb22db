/* bzip2, by blocks. libbz2 cannot start at a block, and is several times slower. A block's symbols
 * are read in bzip2_runs.c and put in order in bzip2_unsort.c; here its repeats are expanded, and
 * the checksums compared. */
#include "host/runtime/library.h"
#include "io/rdf/codecs/bzip2_unsort.h"

#include <endian.h>

#define END_MAGIC UINT64_C(0x177245385090)

enum {
  CRC_POLYNOMIAL = 0x04C11DB7,
  CRC_SLICES = 8,
  REPEAT_BYTES = 4, /* so many equal bytes are followed by a count of further ones */
  RANDOM_GAPS = 512,
};

typedef struct {
  gp_framing base;
  uint32_t block_limit, checksum; /* of the stream */
  uint32_t crc_tables[CRC_SLICES][256];
} bzip2_framing;

typedef struct {
  gp_bzip2_reader reader;
  uint32_t *scratch;
  uint8_t *text;
  size_t scratch_capacity, text_capacity;
  bool unsorted;
  size_t expanded; /* bytes of `text` */
  uint32_t crc;
} bzip2_decoder;

static bool is_header(const uint8_t *bytes) {
  return memcmp(bytes, "BZh", 3) == 0 && bytes[3] >= '1' && bytes[3] <= '9';
}

static bool recognises(gp_text head) {
  return head.length > 4 && is_header((const uint8_t *)head.bytes) &&
         (head.bytes[4] == GP_BZIP2_BLOCK_MAGIC >> 40 || head.bytes[4] == END_MAGIC >> 40);
}

/* Table k holds the CRC of each byte with k zeros after it. */
static void make_crc_tables(gp_framing *framing) {
  uint32_t(*tables)[256] = ((bzip2_framing *)framing)->crc_tables;
  for (uint32_t byte = 0; byte < 256; byte++) {
    uint32_t crc = byte << 24;
    for (int bit = 0; bit < 8; bit++)
      crc = crc >> 31 ? crc << 1 ^ CRC_POLYNOMIAL : crc << 1;
    tables[0][byte] = crc;
  }
  for (size_t k = 1; k < CRC_SLICES; k++)
    for (size_t byte = 0; byte < 256; byte++)
      tables[k][byte] = tables[k - 1][byte] << 8 ^ tables[0][tables[k - 1][byte] >> 24];
}

static uint32_t update_crc(const bzip2_framing *f, uint32_t crc, const uint8_t *p, size_t count) {
  const uint32_t(*t)[256] = f->crc_tables;
  for (; count >= CRC_SLICES; count -= CRC_SLICES, p += CRC_SLICES) {
    uint32_t word = 0;
    memcpy(&word, p, sizeof word);
    word = be32toh(word) ^ crc;
    crc = t[3][p[4]] ^ t[2][p[5]] ^ t[1][p[6]] ^ t[0][p[7]] ^ t[7][word >> 24] ^
          t[6][word >> 16 & 0xFF] ^ t[5][word >> 8 & 0xFF] ^ t[4][word & 0xFF];
  }
  for (; count > 0; count--)
    crc = crc << 8 ^ t[0][crc >> 24 ^ *p++];
  return crc;
}

static bool read_bits(gp_framing *framing, unsigned count, uint64_t *value) {
  for (*value = 0; count > 0;) {
    const gp_text input = gp_framing_input(framing);
    if (input.length == 0)
      return false;
    const unsigned left = 8 - framing->at % 8, taken = left < count ? left : count;
    *value = *value << taken | ((uint8_t)input.bytes[0] >> (left - taken) & ((1U << taken) - 1));
    framing->at += taken;
    count -= taken;
  }
  return true;
}

static gp_outcome start_stream(bzip2_framing *f) {
  uint8_t header[4];
  if (!gp_framing_read(&f->base, header, sizeof header))
    return gp_outcome_of(GP_CODEC_TRUNCATED);
  if (!is_header(header))
    return gp_damaged("a stream has no valid header");
  f->block_limit = (uint32_t)(header[3] - '0') * GP_BZIP2_LEVEL_BYTES;
  f->checksum = 0;
  return gp_outcome_of(GP_CODEC_MORE);
}

static gp_outcome finish_stream(bzip2_framing *f) {
  uint64_t stated = 0;
  if (!read_bits(&f->base, 32, &stated))
    return gp_outcome_of(GP_CODEC_TRUNCATED);
  if (stated != f->checksum)
    return gp_damaged("a stream fails its check");
  f->base.at = (f->base.at + 7) / 8 * 8;
  return gp_framing_skip_zeros(&f->base) ? start_stream(f) : gp_outcome_of(GP_CODEC_END);
}

static gp_outcome count_block(bzip2_framing *f, const gp_unit *block) {
  f->checksum = (f->checksum << 1 | f->checksum >> 31) ^ block->checksum;
  return block->size <= f->block_limit ? gp_outcome_of(GP_CODEC_MORE)
                                       : gp_damaged("a block is longer than its stream allows");
}

static gp_outcome next(gp_framing *framing, const gp_unit *last) {
  bzip2_framing *f = (bzip2_framing *)framing;
  gp_outcome outcome = last ? count_block(f, last) : start_stream(f);
  while (outcome.status == GP_CODEC_MORE) {
    uint64_t magic = 0;
    if (!read_bits(framing, GP_BZIP2_MAGIC_BITS, &magic))
      return gp_outcome_of(GP_CODEC_TRUNCATED);
    if (magic == GP_BZIP2_BLOCK_MAGIC) {
      framing->at -= GP_BZIP2_MAGIC_BITS;
      break;
    }
    outcome = magic == END_MAGIC ? finish_stream(f) : gp_damaged("a block has no valid header");
  }
  return outcome;
}

/* At any of its 8 shifts, the magic number fills the second and third bytes. The tables tell at
 * which shifts a byte can be each of those. */
static size_t guess(gp_text piece, size_t from) {
  uint8_t second[256] = {0}, third[256] = {0};
  for (unsigned shift = 0; shift < 8; shift++) {
    second[GP_BZIP2_BLOCK_MAGIC >> (32 + shift) & 0xFF] |= (uint8_t)(1U << shift);
    third[GP_BZIP2_BLOCK_MAGIC >> (24 + shift) & 0xFF] |= (uint8_t)(1U << shift);
  }
  const uint8_t *bytes = (const uint8_t *)piece.bytes;
  for (size_t at = from / 8; at + 8 <= piece.length; at++) {
    const unsigned shifts = second[bytes[at + 1]] & third[bytes[at + 2]];
    if (!shifts)
      continue;
    const unsigned shift = (unsigned)__builtin_ctz(shifts);
    uint64_t word = 0;
    memcpy(&word, bytes + at, sizeof word);
    if (be64toh(word) << shift >> 16 == GP_BZIP2_BLOCK_MAGIC && 8 * at + shift >= from)
      return 8 * at + shift;
  }
  return GP_NO_GUESS;
}

static bool begin(void *decoder, const gp_unit *unit) {
  bzip2_decoder *d = decoder;
  gp_bzip2_reader_begin(&d->reader, unit->framing->ctx, unit->begin % 8);
  d->unsorted = false;
  d->expanded = 0;
  d->crc = UINT32_MAX;
  return true;
}

/* bzip2 0.9.0 and the encoders that descend from it flip some bits of a block that is slow to
 * sort. libbz2 has the table of the gaps between them. */
static bool derandomise(gpart_context *ctx, uint8_t *text, size_t length) {
  static const gp_symbol symbol = {.name = "BZ2_rNums"};
  static const gp_library library = {GPART_BZIP2_SONAME, "to read randomised bzip2", &symbol, 1};
  const int32_t *gaps = NULL;
  if (gp_library_load(ctx, &library, (void *)&gaps) != GPART_OK)
    return false;
  for (size_t i = 0, at = (size_t)gaps[0] - 2; at < length; at += (size_t)gaps[++i % RANDOM_GAPS])
    text[at] ^= 1;
  return true;
}

static bool unsort(bzip2_decoder *d) {
  gpart_context *ctx = d->reader.ctx;
  const gp_bzip2_block *block = &d->reader.block;
  if (!gp_reserve(ctx, &d->scratch, &d->scratch_capacity, gp_bzip2_unsort_words(block->length),
                  sizeof *d->scratch) ||
      !gp_reserve(ctx, &d->text, &d->text_capacity, block->length, 1))
    return false;
  gp_bzip2_unsort(block, d->scratch, d->text);
  d->unsorted = true;
  return !block->randomised || derandomise(ctx, d->text, block->length);
}

/* Where the first REPEAT_BYTES equal bytes start, or `count`. It passes over 8 places at a time. */
static size_t find_repeat(const uint8_t *text, size_t count) {
  const uint64_t ones = UINT64_MAX / 0xFF;
  size_t at = 0;
  for (; at + sizeof(uint64_t) + REPEAT_BYTES <= count; at += sizeof(uint64_t)) {
    uint64_t a = 0, b = 0, c = 0, d = 0;
    memcpy(&a, text + at, sizeof a);
    memcpy(&b, text + at + 1, sizeof b);
    memcpy(&c, text + at + 2, sizeof c);
    memcpy(&d, text + at + 3, sizeof d);
    const uint64_t differences = (a ^ b) | (a ^ c) | (a ^ d);
    if ((differences - ones) & ~differences & ones << 7) /* it has a zero byte */
      break;
  }
  for (; at + REPEAT_BYTES <= count; at++)
    if (text[at] == text[at + 1] && text[at] == text[at + 2] && text[at] == text[at + 3])
      return at;
  return count;
}

/* Stops before a stretch and its repeat that do not fit, as they do in an empty slab. */
static gp_outcome expand(bzip2_decoder *d, gp_codec_buffers *b) {
  const size_t length = d->reader.block.length;
  while (d->expanded < length) {
    const uint8_t *text = d->text + d->expanded;
    const size_t left = length - d->expanded, plain = find_repeat(text, left);
    if (plain + REPEAT_BYTES == left)
      return gp_damaged("a block ends within a repeat");
    const size_t repeated = plain < left ? REPEAT_BYTES + text[plain + REPEAT_BYTES] : 0;
    if (plain + repeated > b->capacity - b->length)
      return gp_outcome_of(GP_CODEC_MORE);
    memcpy(b->output + b->length, text, plain);
    if (repeated > 0)
      memset(b->output + b->length + plain, text[plain], repeated);
    b->length += plain + repeated;
    d->expanded += plain + (repeated > 0 ? REPEAT_BYTES + 1 : 0);
  }
  return gp_outcome_of(GP_CODEC_END);
}

static gp_outcome step(void *decoder, gp_unit *unit, gp_codec_buffers *b) {
  bzip2_decoder *d = decoder;
  if (!d->unsorted) {
    const gp_outcome outcome = gp_bzip2_reader_step(&d->reader, &b->input);
    if (outcome.status != GP_CODEC_END)
      return outcome;
    if (!unsort(d))
      return gp_outcome_of(GP_CODEC_NO_MEMORY);
    unit->unused_bits = d->reader.bits.count;
    unit->checksum = d->reader.block.checksum;
    unit->size = d->reader.block.length;
  }
  const size_t before = b->length;
  gp_outcome outcome = expand(d, b);
  d->crc = update_crc((const bzip2_framing *)unit->framing, d->crc,
                      (const uint8_t *)b->output + before, b->length - before);
  if (outcome.status == GP_CODEC_END && ~d->crc != unit->checksum)
    outcome = gp_damaged("a block fails its check");
  if (outcome.status == GP_CODEC_DAMAGED)
    b->length = 0; /* or a parser would report the garbage as a syntax error */
  return outcome;
}

static void release(void *decoder) {
  bzip2_decoder *d = decoder;
  gp_free(d->reader.ctx, d->reader.block.runs);
  gp_free(d->reader.ctx, d->scratch);
  gp_free(d->reader.ctx, d->text);
}

/* A slab holds a whole block, unless that has many long repeats. */
const gp_codec gp_bzip2_codec = {.name = "bzip2",
                                 .framing_size = sizeof(bzip2_framing),
                                 .decoder_size = sizeof(bzip2_decoder),
                                 .slab_bytes = (size_t)GP_BZIP2_MAX_BYTES * 3 / 2,
                                 .recognises = recognises,
                                 .open = make_crc_tables,
                                 .next = next,
                                 .guess = guess,
                                 .begin = begin,
                                 .step = step,
                                 .release = release};
