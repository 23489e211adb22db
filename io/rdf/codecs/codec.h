/* What a codec provides.
 *
 * A compressed file is a row of units, which can be decoded apart, with framing between them. A
 * unit is a gzip member, a zstd frame, or a block of bzip2 or xz. One thread reads the framing in
 * order, and so knows where each unit starts; others decode from wherever one seems to start.
 * Places in the file are counted in bits, because bzip2 does not align its blocks. */
#ifndef GPART_IO_RDF_CODECS_CODEC_H
#define GPART_IO_RDF_CODECS_CODEC_H

#include "host/containers/text.h"
#include "host/runtime/memory.h"

#define GP_NO_GUESS SIZE_MAX

typedef enum {
  GP_CODEC_MORE,
  GP_CODEC_END,
  GP_CODEC_TRUNCATED,
  GP_CODEC_DAMAGED,
  GP_CODEC_NO_MEMORY,
} gp_codec_status;

typedef struct {
  gp_codec_status status;
  const char *cause; /* of damage; a constant */
} gp_outcome;

typedef struct gp_codec gp_codec;
typedef struct gp_framing gp_framing;

/* Each codec's own framing is a struct that starts with this one, and is zero at first. */
struct gp_framing {
  gpart_context *ctx;
  const gp_codec *codec;
  /* Some of the bytes from `offset` on, or none at the end. Valid until the next call. */
  gp_text (*input)(void *user, uint64_t offset);
  void *user;
  uint64_t at;      /* the next bit */
  uint32_t variant; /* what a unit's decoder must know of its stream */
};

typedef struct {
  const gp_framing *framing; /* to be used only for what open() has set */
  uint64_t begin;
  uint32_t variant;

  /* Known at its end. */
  unsigned unused_bits; /* of the input that was taken */
  uint32_t checksum;
  uint64_t size, packed_size;
} gp_unit;

/* The arguments of one step, which moves `input` on and adds to `length`. */
typedef struct {
  gp_text input;
  char *output;
  size_t length, capacity;
} gp_codec_buffers;

struct gp_codec {
  const char *name;
  size_t framing_size, decoder_size;
  size_t slab_bytes; /* the capacity of the output */
  /* The framing need not see each unit, so short ones can be decoded in a run. */
  bool runs;

  bool (*recognises)(gp_text head);
  /* Optional. open() records its failure in the context. */
  void (*open)(gp_framing *framing);
  void (*close)(gp_framing *framing);
  /* Moves on to the start of a unit, or says that the file ends. `last` is NULL at first. */
  gp_outcome (*next)(gp_framing *framing, const gp_unit *last);
  /* The first bit of `piece`, from `from` on, at which a unit may start. It may miss some. */
  size_t (*guess)(gp_text piece, size_t from);

  /* A decoder is zero at first, and serves one unit after another. False if out of memory. */
  bool (*begin)(void *decoder, const gp_unit *unit);
  /* Says GP_CODEC_END at the end of the unit. */
  gp_outcome (*step)(void *decoder, gp_unit *unit, gp_codec_buffers *buffers);
  void (*release)(void *decoder);
};

extern const gp_codec gp_gzip_codec, gp_zstd_codec, gp_bzip2_codec, gp_xz_codec;

static inline gp_outcome gp_outcome_of(gp_codec_status status) {
  return (gp_outcome){.status = status};
}

static inline gp_outcome gp_damaged(const char *cause) {
  return (gp_outcome){GP_CODEC_DAMAGED, cause};
}

/* The input from the byte that holds the next bit. */
static inline gp_text gp_framing_input(gp_framing *framing) {
  return framing->input(framing->user, framing->at / 8);
}

/* Reads whole bytes. False if the file ends first. */
bool gp_framing_read(gp_framing *framing, uint8_t *bytes, size_t count);
/* Skips the zeros that tapes and xz put after a stream. False if nothing follows them. */
bool gp_framing_skip_zeros(gp_framing *framing);

#endif
