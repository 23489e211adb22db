/* The first half of decoding a bzip2 block: its header, its Huffman codes and move-to-front, which
 * give the last column of the Burrows-Wheeler matrix as runs. It can pause anywhere in its input.
 */
#ifndef GPART_IO_RDF_CODECS_BZIP2_RUNS_H
#define GPART_IO_RDF_CODECS_BZIP2_RUNS_H

#include "io/rdf/codecs/codec.h"

#define GP_BZIP2_BLOCK_MAGIC UINT64_C(0x314159265359)

enum {
  GP_BZIP2_MAGIC_BITS = 48,
  GP_BZIP2_LEVEL_BYTES = 100000,
  GP_BZIP2_MAX_BYTES = 9 * GP_BZIP2_LEVEL_BYTES,
  GP_BZIP2_MAX_CODES = 6,
  GP_BZIP2_MAX_SYMBOLS = 258,
  GP_BZIP2_MAX_CODE_BITS = 20,
  GP_BZIP2_TABLE_BITS = 10,
  GP_BZIP2_MAX_SELECTORS = 1 << 15,
};

typedef struct {
  uint32_t checksum; /* as stated */
  bool randomised;
  uint32_t origin; /* the row of the matrix that is the text */
  uint32_t length; /* of the column */
  uint32_t *runs;  /* length << 8 | byte */
  size_t run_count, run_capacity;
} gp_bzip2_block;

/* A canonical Huffman code. The last three arrays are by length. */
typedef struct {
  uint16_t table[1 << GP_BZIP2_TABLE_BITS]; /* symbol << 5 | length; 0 for a longer word */
  uint16_t sorted[GP_BZIP2_MAX_SYMBOLS];
  uint32_t first_word[GP_BZIP2_MAX_CODE_BITS + 1];
  uint16_t first_index[GP_BZIP2_MAX_CODE_BITS + 1], count[GP_BZIP2_MAX_CODE_BITS + 1];
} gp_bzip2_code;

typedef struct {
  uint64_t word; /* the next bit is the highest */
  unsigned count;
  const uint8_t *next, *end;
} gp_bzip2_bits;

/* Starts as zero. The owner frees `block.runs`. */
typedef struct {
  gpart_context *ctx;
  gp_bzip2_block block;
  gp_bzip2_bits bits;
  unsigned skipped_bits;
  unsigned phase, item; /* `item` counts within a phase */

  uint32_t ranges; /* a bit for each 16 byte values, if any of them is used */
  unsigned byte_count, code_count, selector_count;
  uint8_t front[256]; /* the move-to-front list */
  uint8_t code_order[GP_BZIP2_MAX_CODES];
  uint8_t selectors[GP_BZIP2_MAX_SELECTORS];
  unsigned word_length;
  uint8_t lengths[GP_BZIP2_MAX_SYMBOLS];
  gp_bzip2_code codes[GP_BZIP2_MAX_CODES];
  uint32_t run_weight; /* of the next digit of a run's length */
} gp_bzip2_reader;

/* Prepares for a block that starts `skipped_bits` into its first byte. */
void gp_bzip2_reader_begin(gp_bzip2_reader *reader, gpart_context *ctx, unsigned skipped_bits);
/* Says GP_CODEC_END once `block` is whole. Then `bits.count` bits of the input taken are unused. */
gp_outcome gp_bzip2_reader_step(gp_bzip2_reader *reader, gp_text *input);

#endif
