/* Turtle and TriG. A statement depends on all that came before it, so one thread parses, while
 * another reads and decompresses the next chunk. */
#include "io/rdf/turtle/turtle.h"

#include "io/rdf/serd/parser.h"
#include "io/rdf/source/limits.h"
#include "io/rdf/turtle/skipping.h"

typedef struct {
  gp_reader *reader;
  gp_serd_parser parser;
  gp_problem problem;
  gp_chunk current, next;
  gp_buffer rest;
  bool more; /* whether the source goes on after `next` */
} job;

static void fetch(job *j) {
  if (j->more)
    j->more =
        gp_limited_chunk_next(j->reader->source, &j->rest, j->reader->tuning.chunk_bytes, &j->next);
}

static bool refill(void *user, gp_text *text) {
  job *j = user;
  gp_reader *r = j->reader;
#pragma omp taskwait
  if (gp_reader_add(r, j->parser.batch))
    return false;
  gp_batch_clear(j->parser.batch);
  if (j->next.text.length == 0) {
    /* The last chunk stays, for the place of an error at its end. */
    const gp_chunk *last = j->next.failure[0] ? &j->next : &j->current;
    memcpy(j->problem.cause, last->failure, sizeof j->problem.cause);
    return false;
  }
  const gp_buffer spare = j->current.storage;
  j->current = j->next;
  j->next = (gp_chunk){.storage = spare};
  *text = j->current.text;
#pragma omp task
  fetch(j);
  return true;
}

gpart_status gp_read_turtle(gp_reader *reader) {
  if (reader->skip_invalid)
    return gp_read_turtle_skipping(reader);
  gpart_context *ctx = reader->ctx;
  job j = {.reader = reader,
           .current.storage.ctx = ctx,
           .next.storage.ctx = ctx,
           .rest.ctx = ctx,
           .more = true};
  gp_serd_parser_init(&j.parser, ctx, &reader->document);
  j.parser.batch = reader->batches;
  j.parser.feed = (gp_feed){.refill = refill, .user = &j, .turtle = true, .problem = &j.problem};
  gp_batch_clear(j.parser.batch);
  fetch(&j);
#pragma omp parallel num_threads(2) if (ctx->threads > 1 && reader->source->inner)
#pragma omp master
  gp_serd_parse(&j.parser);
  if (j.problem.cause[0])
    gp_reader_fail(reader, &j.problem, 0, " (--skip-invalid leaves out bad statements)");
  else
    gp_reader_add(reader, j.parser.batch);
  gp_serd_parser_free(&j.parser);
  gp_buffer_free(&j.current.storage);
  gp_buffer_free(&j.next.storage);
  gp_buffer_free(&j.rest);
  return gp_status(ctx);
}
