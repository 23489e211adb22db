/* A chain of byte sources: a file at the bottom, and a decoder for each layer around the text. */
#ifndef GPART_IO_RDF_SOURCE_SOURCE_H
#define GPART_IO_RDF_SOURCE_SOURCE_H

#include "host/containers/buffer.h"

enum { GP_CAUSE_BYTES = 256 };

typedef struct gp_source gp_source;

/* A kind of source is a struct that starts with this one and comes from gp_alloc(). */
struct gp_source {
  /* Reads up to `room` bytes. Returns 0 at the end, or after setting `failure`. */
  size_t (*read)(gp_source *source, char *bytes, size_t room);
  void (*close)(gp_source *source);
  gp_source *inner; /* NULL for the file */

  gp_buffer peeked; /* to be read again, from `peeked_used` on */
  size_t peeked_used;
  bool ended;
  bool peeking;     /* what is being read serves only a peek, at this source or one above it */
  bool reads_ahead; /* and has not yet come to any failure that `inner` may have */
  /* Kept out of the context, because a syntax error before it in the input must win. */
  char failure[GP_CAUSE_BYTES];

  /* For the file alone. */
  int descriptor;
  uint64_t size; /* 0 unless it is a regular file that can be read at any offset */
  /* The bytes read for what the top source has given so far. It changes only within a read, and
   * does not depend on the threads or on how far a decoder has read ahead. */
  uint64_t position;
};

/* Opens a file, or standard input for "-", with all the decoders that it needs. NULL on failure. */
gp_source *gp_source_open(gpart_context *ctx, const char *path);
/* The same, for text that is in `encoding` unless it shows another. NULL stands for UTF-8. */
gp_source *gp_source_open_as(gpart_context *ctx, const char *path, const char *encoding);
/* The bytes as they are. */
gp_source *gp_source_open_raw(gpart_context *ctx, const char *path);
void gp_source_close(gp_source *source);
/* Closes the layers above `kept`. */
void gp_source_close_to(gp_source *source, const gp_source *kept);

/* Each adds the layers that are needed, and returns the top one, after a failure too. */
gp_source *gp_source_decompress(gp_source *source);
gp_source *gp_transcoder_open(gp_source *inner, const char *encoding);
/* What to add to the cause of an error, which is nothing unless it speaks of UTF-8. */
const char *gp_encoding_hint(const char *cause);

static inline const char *gp_path_name(const char *path) {
  return strcmp(path, "-") == 0 ? "standard input" : path;
}

/* Moves as much of the text as fits into `bytes`. */
static inline size_t gp_take_text(gp_text *text, char *bytes, size_t room) {
  const size_t count = text->length < room ? text->length : room;
  if (count > 0) {
    memcpy(bytes, text->bytes, count);
    *text = gp_text_after(*text, count);
  }
  return count;
}

/* Fills `bytes`, unless the source ends or fails first. */
size_t gp_source_read(gp_source *source, char *bytes, size_t room);
/* At least the first `count` bytes, if there are so many. Only before the first read. */
gp_text gp_source_peek(gp_source *source, size_t count);
/* The innermost failure in the chain, or NULL. */
const char *gp_source_failure(const gp_source *source);
const gp_source *gp_source_file(const gp_source *source);
/* Words errno as the cause of a failed read. */
void gp_describe_errno(char cause[GP_CAUSE_BYTES]);

/* A decoder that owns `inner`, if its first bytes call for one. NULL otherwise, or on failure. */
gp_source *gp_decoder_open(gpart_context *ctx, gp_source *inner);

#endif
