/* A source that decompresses another. A file may hold several streams in a row, and must end where
 * one does.
 *
 * How far it reads ahead depends on the threads, and must not show. So between reads the file's
 * position is put back to what it was for the bytes last given out, and a failure of the inner
 * source stays hidden until the decoding reaches it. */
#include "io/rdf/codecs/tasks.h"
#include "io/rdf/source/source.h"

enum {
  MAGIC_BYTES = 8,
  BYTES_BEFORE_THREADS = 1 << 19, /* of output */
  PIECES_PER_SLAB = 8,            /* so that a slow pipe does not hold back what is decoded */
};

typedef struct {
  gp_source source;
  gp_source *file;
  uint64_t read_position, shown_position; /* of the file */
  bool input_ended;

  gp_framing *framing;
  gp_tasks *tasks;
  bool begun;
  gp_outcome outcome;
  gp_text pending; /* the rest of a slab */
  uint64_t given;
} decoder;

static bool read_piece(decoder *d) {
  gpart_context *ctx = d->framing->ctx;
  gp_piece *piece = d->input_ended || gp_status(ctx) ? NULL : gp_alloc(ctx, 1, sizeof *piece);
  if (!piece)
    return false;
  d->file->position = d->read_position;
  piece->length = gp_source_read(d->source.inner, piece->bytes, GP_PIECE_BYTES);
  piece->position = d->read_position = d->file->position;
  d->input_ended = piece->length < GP_PIECE_BYTES;
  gp_tasks_supply(d->tasks, piece);
  return true;
}

static gp_text input_at(void *user, uint64_t offset) {
  decoder *d = user;
  const gp_piece *piece = gp_tasks_seek(d->tasks, offset);
  if (!piece && read_piece(d))
    piece = gp_tasks_seek(d->tasks, offset);
  return piece ? gp_text_after((gp_text){piece->bytes, piece->length}, offset % GP_PIECE_BYTES)
               : gp_text_of("");
}

static void next_unit(decoder *d, const gp_unit *last) {
  d->outcome = d->framing->codec->next(d->framing, last);
  if (d->outcome.status == GP_CODEC_MORE && !gp_tasks_begin(d->tasks))
    d->outcome = gp_outcome_of(GP_CODEC_NO_MEMORY);
}

static void look_ahead(decoder *d) {
  if (d->framing->ctx->threads == 1 || d->source.peeking || d->given < BYTES_BEFORE_THREADS)
    return;
  for (int i = 0; gp_tasks_look_ahead(d->tasks) && i < PIECES_PER_SLAB && read_piece(d); i++)
    continue;
}

static void advance(decoder *d) {
  look_ahead(d);
  const gp_taken taken = gp_tasks_take(d->tasks);
  if (taken.slab) {
    d->pending = (gp_text){taken.slab->bytes, taken.slab->length};
    d->shown_position = taken.slab->position;
  } else if (taken.outcome.status == GP_CODEC_MORE) {
    read_piece(d);
  } else if (taken.outcome.status == GP_CODEC_END) {
    d->framing->at = taken.end;
    next_unit(d, &taken.unit);
  } else {
    d->outcome = taken.outcome;
  }
}

static void finish(decoder *d) {
  gpart_context *ctx = d->framing->ctx;
  const char *name = d->framing->codec->name;
  const gp_codec_status status = d->outcome.status;
  char *failure = d->source.failure;
  if (status == GP_CODEC_NO_MEMORY)
    gp_fail(ctx, GPART_NO_RESOURCE, "out of memory for %s", name);
  if (gp_status(ctx)) {
    snprintf(failure, GP_CAUSE_BYTES, "the %s data was not read to its end", name);
  } else if (status == GP_CODEC_DAMAGED) {
    snprintf(failure, GP_CAUSE_BYTES, "the %s data is damaged: %s", name, d->outcome.cause);
  } else {
    d->source.reads_ahead = false;
    d->shown_position = d->read_position;
    if (status == GP_CODEC_TRUNCATED)
      snprintf(failure, GP_CAUSE_BYTES, "the %s data is truncated; copy or download the file again",
               name);
  }
}

static size_t read_decoded(gp_source *source, char *bytes, size_t room) {
  decoder *d = (decoder *)source;
  if (!d->begun)
    next_unit(d, NULL);
  d->begun = true;
  while (d->pending.length == 0 && d->outcome.status == GP_CODEC_MORE &&
         !gp_status(d->framing->ctx))
    advance(d);
  const size_t count = gp_take_text(&d->pending, bytes, room);
  d->given += count;
  if (count == 0)
    finish(d);
  d->file->position = d->shown_position;
  return count;
}

static void close_decoder(gp_source *source) {
  decoder *d = (decoder *)source;
  gp_tasks_free(d->tasks);
  if (d->framing->codec->close)
    d->framing->codec->close(d->framing);
  gp_free(source->peeked.ctx, d->framing);
  d->file->position = d->read_position;
}

static gp_source *start(gpart_context *ctx, const gp_codec *codec, gp_source *inner) {
  decoder *d = gp_alloc(ctx, 1, sizeof *d);
  gp_framing *framing = gp_alloc_zeroed(ctx, 1, codec->framing_size);
  if (d && framing) {
    *framing = (gp_framing){.ctx = ctx, .codec = codec, .input = input_at, .user = d};
    *d = (decoder){.source = {.read = read_decoded,
                              .close = close_decoder,
                              .inner = inner,
                              .peeked.ctx = ctx,
                              .reads_ahead = true},
                   .file = (gp_source *)gp_source_file(inner),
                   .framing = framing};
    d->read_position = d->shown_position = d->file->position;
    if (codec->open)
      codec->open(framing);
    if (!gp_status(ctx) && (d->tasks = gp_tasks_new(framing)))
      return &d->source;
  }
  gp_free(ctx, framing);
  gp_free(ctx, d);
  return NULL;
}

gp_source *gp_decoder_open(gpart_context *ctx, gp_source *inner) {
  static const gp_codec *const codecs[] = {&gp_gzip_codec, &gp_zstd_codec, &gp_bzip2_codec,
                                           &gp_xz_codec, NULL};
  const gp_text head = gp_source_peek(inner, MAGIC_BYTES);
  for (size_t i = 0; codecs[i]; i++)
    if (codecs[i]->recognises(head))
      return start(ctx, codecs[i], inner);
  return NULL;
}
