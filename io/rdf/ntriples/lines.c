/* N-Triples and N-Quads, in rounds: the threads each take chunk after chunk and parse it into a
 * batch, and then the round's batches join the statements in input order.
 *
 * A regular file is read by all threads at once. A stream is read by one at a time, while the
 * others parse. */
#include "io/rdf/ntriples/lines.h"

#include "io/rdf/ntriples/fast_line.h"
#include "io/rdf/serd/parser.h"
#include "io/rdf/source/limits.h"
#include "io/rdf/statements/skip.h"

#include <inttypes.h>
#include <omp.h>

typedef struct {
  gp_chunk chunk;
  gp_marks *marks;
  size_t mark_capacity;
  gp_buffer scratch;
  gp_serd_parser serd;
  gp_batch trial;
} worker;

typedef struct {
  gp_reader *reader;
  bool seekable;
  uint64_t end;       /* of the bytes to read, if seekable */
  uint64_t lines;     /* in the earlier rounds */
  uint64_t uncounted; /* bytes before the portion, whose lines are not yet among those */

  pthread_mutex_t lock; /* guards the source and what follows */
  size_t taken;         /* batches, in this round */
  uint64_t position;
  gp_buffer rest;
  bool ended;
} job;

/* Reads the next chunk, and returns the batch for it, or NULL when the round is over. */
static gp_batch *take_chunk(job *j, gp_chunk *chunk, bool *kept) {
  gp_reader *r = j->reader;
  const size_t bytes = r->tuning.chunk_bytes;
  pthread_mutex_lock(&j->lock);
  const uint64_t begin = j->position;
  const bool over = j->ended || j->taken == r->batch_count || gp_status(r->ctx);
  gp_batch *batch = over ? NULL : &r->batches[j->taken++];
  if (batch && j->seekable) {
    j->ended = begin + bytes >= j->end;
    j->position = j->ended ? j->end : begin + bytes;
  } else if (batch) {
    j->ended = !gp_limited_chunk_next(r->source, &j->rest, bytes, chunk);
    j->position = gp_source_file(r->source)->position;
  }
  const uint64_t end = j->position;
  pthread_mutex_unlock(&j->lock);
  if (batch && j->seekable)
    gp_limited_chunk_at(r->source, begin, end - begin, chunk);
  *kept = j->seekable || gp_reader_keeps(r, end);
  return batch;
}

/* The lines before a portion are counted only once a message needs them. */
static uint64_t lines_before_round(job *j) {
  j->lines += gp_reader_count_lines(j->reader, j->uncounted);
  j->uncounted = 0;
  return j->lines;
}

/* If the syntax was guessed wrongly, the lines after such a one would be misread. */
static bool looks_turtle(gp_text line) {
  while (line.bytes[0] == ' ' || line.bytes[0] == '\t')
    line = gp_text_after(line, 1);
  return gp_starts_directive(line) || memmem(line.bytes, line.length, "\"\"\"", 3) ||
         memmem(line.bytes, line.length, "'''", 3) || memmem(line.bytes, line.length, "{\n", 2) ||
         memmem(line.bytes, line.length, "{\r", 2);
}

static bool parse_or_skip(const gp_reader *r, worker *w, gp_batch *batch, gp_text line) {
  gp_batch *trial = &w->trial;
  gp_batch_clear(trial);
  trial->lines = batch->lines++;
  if (gp_serd_parse_line(&w->serd, trial, line)) {
    gp_skip_accept(batch, trial, gp_text_of(""));
    batch->relative_line = batch->relative_line ? batch->relative_line : trial->relative_line;
  } else if (r->guessed && looks_turtle(line)) {
    batch->problem = trial->problem;
    return false;
  } else {
    gp_skip_reject(batch, batch->lines, trial->problem.cause, line);
  }
  return !gp_status(r->ctx);
}

/* Whether a line after the bad one is valid. */
static bool has_good_line(worker *w, gp_text rest) {
  enum { MOST_LINES = 100 };
  for (int i = 0; i < MOST_LINES && rest.length > 0; i++) {
    const gp_text line = gp_first_line(rest);
    gp_batch_clear(&w->trial);
    if (gp_serd_parse_line(&w->serd, &w->trial, line) && w->trial.count > 0)
      return true;
    rest = gp_text_after(rest, line.length);
  }
  return false;
}

/* An option is named only where it leads on. */
static const char *hint_for(const gp_reader *r, worker *w, const gp_batch *batch, gp_text line,
                            gp_text rest) {
  if (looks_turtle(line) && (r->guessed || r->skip_invalid))
    return " (read as N-Triples or N-Quads, but this may be Turtle; give --syntax)";
  return batch->count > 0 || r->statements.count > 0 || batch > r->batches || has_good_line(w, rest)
             ? " (--skip-invalid leaves out bad lines)"
             : "";
}

static void parse_chunk(const gp_reader *r, worker *w, gp_batch *batch) {
  const gp_text text = w->chunk.text;
  const size_t blocks = (text.length + GP_MARK_BLOCK - 1) / GP_MARK_BLOCK;
  if (!gp_reserve(r->ctx, &w->marks, &w->mark_capacity, blocks, sizeof *w->marks))
    return;
  gp_mark(text.bytes, blocks, w->marks, r->tuning.portable);
  gp_fast_parser fast = {.text = text,
                         .marks = w->marks,
                         .document = &r->document,
                         .batch = batch,
                         .scratch = &w->scratch};
  for (size_t at = 0;;) {
    if (!r->tuning.serd_only)
      at = gp_parse_fast(&fast, at);
    if (at == text.length)
      break;
    const gp_text line = gp_first_line(gp_text_after(text, at));
    if (!(r->skip_invalid ? parse_or_skip(r, w, batch, line)
                          : gp_serd_parse_line(&w->serd, batch, line))) {
      batch->hint = hint_for(r, w, batch, line, gp_text_after(text, at + line.length));
      return;
    }
    at += line.length;
  }
  memcpy(batch->problem.cause, w->chunk.failure, sizeof batch->problem.cause);
}

static void work(job *j, worker *w) {
  bool kept = true;
  for (gp_batch *batch; (batch = take_chunk(j, &w->chunk, &kept));) {
    gp_batch_clear(batch);
    if (kept)
      parse_chunk(j->reader, w, batch);
    else
      batch->lines = gp_count_lines(w->chunk.text);
  }
}

static gpart_status finish_round(job *j) {
  gp_reader *r = j->reader;
  for (size_t i = 0; i < j->taken && !gp_status(r->ctx); i++) {
    const gp_batch *batch = &r->batches[i];
    if (batch->problem.cause[0])
      return gp_reader_fail(r, &batch->problem, r->trying ? 0 : lines_before_round(j), batch->hint);
    if (batch->rejected.length > 0)
      gp_skip_keep_rejected(r, batch, lines_before_round(j));
    if (batch->relative_line && !r->warned_of_relative) {
      r->warned_of_relative = true;
      gp_warn(r->ctx,
              "%s:%" PRIu64 ": a relative IRI, which N-Triples and N-Quads do not allow; such IRIs "
              "are resolved against <%.*s> (see --base)",
              r->document.name, lines_before_round(j) + batch->relative_line,
              (int)r->document.base.length, r->document.base.bytes);
    }
    j->lines += batch->lines;
  }
  gp_statements_add(&r->statements, r->batches, j->taken);
  j->taken = 0;
  return gp_reader_progress(r, j->position);
}

gpart_status gp_read_lines(gp_reader *reader) {
  gpart_context *ctx = reader->ctx;
  const uint64_t size = reader->source->size;
  const int threads = size > 0 && size <= reader->tuning.chunk_bytes ? 1 : ctx->threads;
  worker *workers = gp_alloc(ctx, (size_t)threads, sizeof *workers);
  if (!workers)
    return gp_status(ctx);
  for (int i = 0; i < threads; i++) {
    workers[i] =
        (worker){.chunk.storage.ctx = ctx, .scratch.ctx = ctx, .trial.terms.text.ctx = ctx};
    gp_serd_parser_init(&workers[i].serd, ctx, &reader->document);
    workers[i].serd.refuse_relative = reader->strict;
  }
  job j = {.reader = reader, .seekable = size > 0, .rest.ctx = ctx};
  if (j.seekable) {
    j.end = reader->end < size ? reader->end : size;
    j.position = j.uncounted = reader->begin < size ? reader->begin : size;
  }
  pthread_mutex_init(&j.lock, NULL);
  do {
#pragma omp parallel num_threads(threads)
    work(&j, &workers[omp_get_thread_num()]);
  } while (finish_round(&j) == GPART_OK && !j.ended);
  pthread_mutex_destroy(&j.lock);
  gp_buffer_free(&j.rest);
  for (int i = 0; i < threads; i++) {
    gp_buffer_free(&workers[i].chunk.storage);
    gp_buffer_free(&workers[i].scratch);
    gp_free(ctx, workers[i].marks);
    gp_batch_free(&workers[i].trial);
    gp_serd_parser_free(&workers[i].serd);
  }
  gp_free(ctx, workers);
  return gp_status(ctx);
}
