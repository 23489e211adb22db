#include "io/rdf/codecs/bzip2_runs.h"

#include <endian.h>

enum { GROUP_SYMBOLS = 50, RUN_B = 1, LENGTH_BITS = 5, NO_SYMBOL = GP_BZIP2_MAX_SYMBOLS };

/* Whether `count` bits, at most 56, are there. Below those that it counts, the word may hold the
 * start of the next byte, which a later call adds again. */
static inline bool has(gp_bzip2_bits *b, unsigned count) {
  if (b->count >= count)
    return true;
  if (b->end - b->next >= 8) {
    uint64_t more = 0;
    memcpy(&more, b->next, sizeof more);
    b->word |= be64toh(more) >> b->count;
    b->next += (63 - b->count) / 8;
    b->count |= 56;
  }
  for (; b->count < count && b->next < b->end; b->count += 8)
    b->word |= (uint64_t)*b->next++ << (56 - b->count);
  return b->count >= count;
}

static inline uint32_t peek(const gp_bzip2_bits *b, unsigned count) {
  return (uint32_t)(b->word >> (64 - count));
}

static inline void skip(gp_bzip2_bits *b, unsigned count) {
  GP_ASSERT(count <= b->count);
  b->word <<= count;
  b->count -= count;
}

static inline uint32_t take(gp_bzip2_bits *b, unsigned count) {
  const uint32_t value = peek(b, count);
  skip(b, count);
  return value;
}

static inline uint8_t move_to_front(uint8_t *list, unsigned index) {
  const uint8_t value = list[index];
  memmove(list + 1, list, index);
  return list[0] = value;
}

/* Each phase says GP_CODEC_END when it is done, and GP_CODEC_MORE when it lacks input. */

static gp_outcome skip_magic(gp_bzip2_reader *r) {
  if (!has(&r->bits, r->skipped_bits + GP_BZIP2_MAGIC_BITS))
    return gp_outcome_of(GP_CODEC_MORE);
  skip(&r->bits, r->skipped_bits + GP_BZIP2_MAGIC_BITS);
  return gp_outcome_of(GP_CODEC_END);
}

static gp_outcome read_checksum(gp_bzip2_reader *r) {
  if (!has(&r->bits, 32))
    return gp_outcome_of(GP_CODEC_MORE);
  r->block.checksum = take(&r->bits, 32);
  return gp_outcome_of(GP_CODEC_END);
}

static gp_outcome read_origin(gp_bzip2_reader *r) {
  if (!has(&r->bits, 1 + 24 + 16))
    return gp_outcome_of(GP_CODEC_MORE);
  r->block.randomised = take(&r->bits, 1);
  r->block.origin = take(&r->bits, 24);
  r->ranges = take(&r->bits, 16);
  r->byte_count = 0;
  return gp_outcome_of(GP_CODEC_END);
}

static gp_outcome read_used_bytes(gp_bzip2_reader *r) {
  for (; r->item < 16; r->item++) {
    if (!(r->ranges & 0x8000U >> r->item))
      continue;
    if (!has(&r->bits, 16))
      return gp_outcome_of(GP_CODEC_MORE);
    for (unsigned i = 0; i < 16; i++)
      if (take(&r->bits, 1))
        r->front[r->byte_count++] = (uint8_t)(16 * r->item + i);
  }
  return r->byte_count > 0 ? gp_outcome_of(GP_CODEC_END) : gp_damaged("a block uses no bytes");
}

static gp_outcome read_counts(gp_bzip2_reader *r) {
  if (!has(&r->bits, 3 + 15))
    return gp_outcome_of(GP_CODEC_MORE);
  r->code_count = take(&r->bits, 3);
  r->selector_count = take(&r->bits, 15);
  for (unsigned i = 0; i < GP_BZIP2_MAX_CODES; i++)
    r->code_order[i] = (uint8_t)i;
  if (r->code_count < 2 || r->code_count > GP_BZIP2_MAX_CODES)
    return gp_damaged("a block has a wrong number of codes");
  return gp_outcome_of(GP_CODEC_END);
}

/* A selector names the code of a group of symbols, by its place in a move-to-front list. */
static gp_outcome read_selectors(gp_bzip2_reader *r) {
  for (; r->item < r->selector_count; r->item++) {
    if (!has(&r->bits, GP_BZIP2_MAX_CODES))
      return gp_outcome_of(GP_CODEC_MORE);
    unsigned index = 0;
    while (take(&r->bits, 1))
      if (++index == r->code_count)
        return gp_damaged("a block selects a code that it lacks");
    r->selectors[r->item] = move_to_front(r->code_order, index);
  }
  return gp_outcome_of(GP_CODEC_END);
}

/* As in libbz2, lengths that make too few or too many words are no error until a word is missed. */
static void build_code(gp_bzip2_code *code, const uint8_t *lengths, unsigned symbol_count) {
  memset(code, 0, sizeof *code);
  for (unsigned symbol = 0; symbol < symbol_count; symbol++)
    code->count[lengths[symbol]]++;
  for (unsigned n = 1; n <= GP_BZIP2_MAX_CODE_BITS; n++) {
    code->first_word[n] = 2 * (code->first_word[n - 1] + code->count[n - 1]);
    code->first_index[n] = (uint16_t)(code->first_index[n - 1] + code->count[n - 1]);
  }
  unsigned placed[GP_BZIP2_MAX_CODE_BITS + 1] = {0};
  for (unsigned symbol = 0; symbol < symbol_count; symbol++) {
    const unsigned n = lengths[symbol], rank = placed[n]++, word = code->first_word[n] + rank;
    code->sorted[code->first_index[n] + rank] = (uint16_t)symbol;
    if (n > GP_BZIP2_TABLE_BITS || word >> n)
      continue;
    const unsigned spare = GP_BZIP2_TABLE_BITS - n;
    for (unsigned i = word << spare; i < (word + 1) << spare; i++)
      code->table[i] = (uint16_t)(symbol << LENGTH_BITS | n);
  }
}

/* A code is a first length and then, for each symbol, the steps up or down to its own. */
static gp_outcome read_codes(gp_bzip2_reader *r) {
  const unsigned symbol_count = r->byte_count + 2, items = 1 + symbol_count;
  while (r->item < r->code_count * items) {
    if (!has(&r->bits, LENGTH_BITS))
      return gp_outcome_of(GP_CODEC_MORE);
    const unsigned place = r->item % items;
    if (place == 0) {
      r->word_length = take(&r->bits, LENGTH_BITS);
      r->item++;
    } else if (take(&r->bits, 1)) {
      r->word_length = take(&r->bits, 1) ? r->word_length - 1 : r->word_length + 1;
    } else {
      r->lengths[place - 1] = (uint8_t)r->word_length;
      if (place == symbol_count)
        build_code(&r->codes[r->item / items], r->lengths, symbol_count);
      r->item++;
    }
    if (r->word_length < 1 || r->word_length > GP_BZIP2_MAX_CODE_BITS)
      return gp_damaged("a block has an invalid code");
  }
  return gp_outcome_of(GP_CODEC_END);
}

static inline unsigned read_symbol(const gp_bzip2_code *code, gp_bzip2_bits *bits) {
  const unsigned entry = code->table[peek(bits, GP_BZIP2_TABLE_BITS)];
  if (entry) {
    skip(bits, entry % (1 << LENGTH_BITS));
    return entry >> LENGTH_BITS;
  }
  for (unsigned n = GP_BZIP2_TABLE_BITS + 1; n <= GP_BZIP2_MAX_CODE_BITS; n++) {
    const uint32_t rank = peek(bits, n) - code->first_word[n];
    if (rank < code->count[n]) {
      skip(bits, n);
      return code->sorted[code->first_index[n] + rank];
    }
  }
  return NO_SYMBOL;
}

/* The two lowest symbols are the digits 1 and 2 of a binary number, which lengthens the last run.
 * The highest ends the block. Any other starts a run of the byte at that place in the list. */
static gp_outcome read_group(gp_bzip2_reader *r, const gp_bzip2_code *code) {
  gp_bzip2_block *block = &r->block;
  gp_bzip2_bits bits = r->bits;
  uint32_t *run = &block->runs[block->run_count - 1];
  uint32_t length = block->length, weight = r->run_weight;
  unsigned item = r->item, symbol = 0;
  const unsigned end = item - item % GROUP_SYMBOLS + GROUP_SYMBOLS, last = r->byte_count + 1;
  for (; item < end && length <= GP_BZIP2_MAX_BYTES && has(&bits, GP_BZIP2_MAX_CODE_BITS); item++) {
    symbol = read_symbol(code, &bits);
    if (symbol <= RUN_B) {
      *run += weight << symbol << 8;
      length += weight << symbol;
      weight *= 2;
    } else if (symbol < last) {
      *++run = 1 << 8 | move_to_front(r->front, symbol - 1);
      length++;
      weight = 1;
    } else {
      break;
    }
  }
  r->bits = bits;
  r->item = item;
  r->run_weight = weight;
  block->length = length;
  block->run_count = (size_t)(run - block->runs) + 1;
  if (symbol == NO_SYMBOL || length > GP_BZIP2_MAX_BYTES)
    return gp_damaged("a block has an invalid symbol");
  return gp_outcome_of(symbol == last ? GP_CODEC_END : GP_CODEC_MORE);
}

static gp_outcome read_symbols(gp_bzip2_reader *r) {
  gp_bzip2_block *block = &r->block;
  gp_outcome outcome = gp_outcome_of(GP_CODEC_MORE);
  while (outcome.status == GP_CODEC_MORE && has(&r->bits, GP_BZIP2_MAX_CODE_BITS)) {
    if (r->item / GROUP_SYMBOLS >= r->selector_count)
      return gp_damaged("a block has no end");
    if (!gp_reserve(r->ctx, &block->runs, &block->run_capacity,
                    block->run_count + 1 + GROUP_SYMBOLS, sizeof *block->runs))
      return gp_outcome_of(GP_CODEC_NO_MEMORY);
    if (block->run_count == 0)
      block->runs[block->run_count++] = r->front[0];
    outcome = read_group(r, &r->codes[r->selectors[r->item / GROUP_SYMBOLS]]);
  }
  if (outcome.status == GP_CODEC_END && block->origin >= block->length)
    return gp_damaged("a block starts outside itself");
  return outcome;
}

void gp_bzip2_reader_begin(gp_bzip2_reader *reader, gpart_context *ctx, unsigned skipped_bits) {
  reader->ctx = ctx;
  reader->skipped_bits = skipped_bits;
  reader->bits = (gp_bzip2_bits){0};
  reader->phase = reader->item = 0;
  reader->block.length = 0;
  reader->block.run_count = 0;
  reader->run_weight = 1;
}

gp_outcome gp_bzip2_reader_step(gp_bzip2_reader *reader, gp_text *input) {
  static gp_outcome (*const phases[])(gp_bzip2_reader *) = {
      skip_magic,  read_checksum,  read_origin, read_used_bytes,
      read_counts, read_selectors, read_codes,  read_symbols};
  reader->bits.next = (const uint8_t *)input->bytes;
  reader->bits.end = reader->bits.next + input->length;
  gp_outcome outcome = gp_outcome_of(GP_CODEC_END);
  for (; reader->phase < sizeof phases / sizeof *phases; reader->phase++, reader->item = 0) {
    outcome = phases[reader->phase](reader);
    if (outcome.status != GP_CODEC_END)
      break;
  }
  *input = gp_text_after(*input, (size_t)((const char *)reader->bits.next - input->bytes));
  return outcome;
}
