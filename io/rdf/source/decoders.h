/* What the codecs share. */
#ifndef GPART_IO_RDF_SOURCE_DECODERS_H
#define GPART_IO_RDF_SOURCE_DECODERS_H

#include "io/rdf/source/source.h"

enum { GP_DECODER_INPUT_BYTES = 1 << 17 };

typedef struct gp_decoder gp_decoder;

typedef struct {
  const char *name;
  size_t size; /* of its decoder, a struct that starts with gp_decoder */
  bool (*recognises)(gp_text head);
  bool (*start)(gp_decoder *d);
  /* Uses some of `pending`, updates `complete`, and returns the bytes that it wrote. */
  size_t (*step)(gp_decoder *d, char *bytes, size_t room);
  void (*close)(gp_source *source);
} gp_codec;

struct gp_decoder {
  gp_source source;
  const gp_codec *codec;
  gp_text pending; /* within `input` */
  bool complete;   /* between two streams */
  char input[GP_DECODER_INPUT_BYTES];
};

extern const gp_codec gp_bzip2_codec, gp_xz_codec;

void gp_decoder_fail(gp_decoder *d, const char *cause, bool out_of_memory);
/* Skips the zeros that tapes and xz put between streams. True if no input is left to start one. */
bool gp_decoder_idle(gp_decoder *d);

#endif
