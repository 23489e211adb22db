/* Turtle and TriG, in rounds. The threads each take stretch after stretch, and parse it on a guess
 * of what came before. One thread then goes through the round in order, with the true state. A
 * stretch whose guess was wrong is parsed again, so the result is always that of a single pass. */
#include "io/rdf/turtle/turtle.h"

#include "host/model/utf8.h"
#include "io/file/checksum.h"
#include "io/rdf/source/limits.h"
#include "io/rdf/statements/skip.h"
#include "io/rdf/turtle/cutter.h"
#include "io/rdf/turtle/settle.h"
#include "io/rdf/turtle/worker.h"

#include <omp.h>

/* How often in a round the stretches that are left are parsed on a better guess, side by side. */
enum { MOST_RETRIES = 2 };

typedef struct {
  gp_stretch stretch;
  gp_inheritance inheritance;
  uint64_t position; /* of the file, after it */
} slot;

typedef struct {
  gp_reader *reader;
  int threads;
  gp_seam *seam; /* if a portion of a regular file is read alone */
  gp_turtle_worker *workers;
  slot *slots;

  pthread_mutex_t lock; /* guards the cutter and `taken` */
  gp_cutter cutter;
  size_t taken, most; /* slots, in this round */
  size_t next;        /* the first that is not yet checked */

  gp_turtle_state state;
  bool has_blocks;    /* so a stretch may start in one */
  uint64_t uncounted; /* bytes before the portion, whose lines are not yet among the state's */
  /* The unfinished piece, from the start of its first line; or else the last line of an open block.
   */
  gp_buffer carried;
  size_t carried_begin, tried_bytes;
} job;

static bool is_kept(const job *j, const slot *s) {
  return j->seam || gp_reader_keeps(j->reader, s->position);
}

static void give_directives(gp_stretch *s, const gp_buffer *directives) {
  s->directives.length = 0;
  if (directives->length > 0)
    gp_buffer_add(&s->directives, directives->bytes, directives->length);
}

static void parse_on_guess(job *j, gp_stretch *s) {
  s->starts = j->has_blocks ? GP_BLOCK_UNKNOWN : GP_OUTSIDE_BLOCK;
  gp_parse_stretch(&j->workers[omp_get_thread_num()], s, j->reader->skip_invalid);
}

static slot *take(job *j) {
  pthread_mutex_lock(&j->lock);
  const bool over = j->cutter.ended || j->taken == j->most || gp_status(j->reader->ctx);
  slot *s = over ? NULL : &j->slots[j->taken++];
  const uint64_t begin = s ? gp_cutter_take(&j->cutter, &s->stretch.chunk) : 0;
  if (s) {
    s->position = j->cutter.position;
    s->stretch.last = j->cutter.ended;
  }
  pthread_mutex_unlock(&j->lock);
  if (s) {
    gp_cutter_fill(&j->cutter, begin, &s->stretch.chunk);
    s->stretch.begin = 0;
    s->stretch.last &= !s->stretch.chunk.failure[0];
  }
  return s;
}

static void parse_round(job *j) {
  j->taken = j->next = 0;
#pragma omp parallel num_threads(j->most > 1 ? j->threads : 1)
  for (slot *s; (s = take(j));) {
    give_directives(&s->stretch, &j->state.directives);
    parse_on_guess(j, &s->stretch);
  }
}

static void retry_the_rest(job *j) {
  for (size_t i = j->next; i < j->taken; i++) {
    gp_stretch *s = &j->slots[i].stretch, *before = i > j->next ? &j->slots[i - 1].stretch : NULL;
    give_directives(s, before ? &before->directives : &j->state.directives);
    if (before)
      gp_guess_directives(j->workers, before->chunk.text, &s->directives);
  }
#pragma omp parallel for num_threads(j->threads) schedule(dynamic)
  for (size_t i = j->next; i < j->taken; i++)
    parse_on_guess(j, &j->slots[i].stretch);
}

static void carry(job *j, gp_text lines, size_t begin) {
  j->carried.length = 0;
  j->carried_begin = gp_buffer_add(&j->carried, lines.bytes, lines.length) ? begin : 0;
}

/* Puts the carried text before the stretch's. */
static void join_carried(job *j, gp_stretch *s) {
  gp_buffer_add(&j->carried, s->chunk.text.bytes, s->chunk.text.length);
  if (!gp_buffer_reserve(&j->carried, GP_CHUNK_PADDING))
    return;
  memset(j->carried.bytes + j->carried.length, '\n', GP_CHUNK_PADDING);
  const gp_buffer spare = s->chunk.storage;
  s->chunk.storage = j->carried;
  s->chunk.text = gp_buffer_text(&j->carried);
  s->begin = j->carried_begin;
  j->state.lines -= s->begin > 0 && gp_is_line_end(s->chunk.text.bytes[s->begin - 1]);
  j->carried = spare;
  j->carried.length = j->carried_begin = 0;
}

static void parse_exactly(job *j, gp_stretch *s, bool skip) {
  give_directives(s, &j->state.directives);
  s->starts = j->state.in_block ? GP_INSIDE_BLOCK : GP_OUTSIDE_BLOCK;
  gp_parse_stretch(j->workers, s, skip);
}

/* Makes the next stretch follow from the state. Returns false if it only adds to a long piece,
 * which is tried again each time that it has doubled. */
static bool make_true(job *j, int *retries) {
  gp_stretch *s = &j->slots[j->next].stretch;
  const bool unfinished = j->carried_begin < j->carried.length;
  const bool final = s->last || s->chunk.failure[0];
  if (!final && (unfinished ? j->carried.length + s->chunk.text.length < 2 * j->tried_bytes
                            : s->chunk.text.length == 0)) {
    gp_buffer_add(&j->carried, s->chunk.text.bytes, s->chunk.text.length);
    gp_batch_clear(s->batch);
    return false;
  }
  if (!unfinished && !final && !gp_stretch_follows(s, &j->state) && j->threads > 1 &&
      (*retries)++ < MOST_RETRIES)
    retry_the_rest(j);
  if (unfinished || (final && j->state.in_block))
    join_carried(j, s);
  else if (gp_stretch_follows(s, &j->state))
    return true;
  parse_exactly(j, s, j->reader->skip_invalid);
  return true;
}

/* The lines before a portion are counted only once a message needs them. */
static uint64_t lines_so_far(job *j) {
  j->state.lines += gp_reader_count_lines(j->reader, j->uncounted);
  j->uncounted = 0;
  return j->state.lines;
}

static void accept(job *j, slot *at) {
  const gp_stretch *s = &at->stretch;
  const gp_text text = s->chunk.text;
  if (s->batch->rejected.length > 0 && is_kept(j, at))
    gp_skip_keep_rejected(j->reader, s->batch, lines_so_far(j));
  gp_pass_stretch(&j->reader->document, s, &j->state, &at->inheritance);
  j->has_blocks |= j->state.in_block;
  const size_t start = s->done < text.length ? gp_line_start(text, s->done)
                       : j->state.in_block   ? text.length - gp_last_line(text).length
                                             : text.length;
  carry(j, gp_text_after(text, start), s->done - start);
  j->tried_bytes = j->carried.length;
  if (!is_kept(j, at))
    gp_batch_clear(s->batch);
}

static void add_checked(job *j) {
  gp_reader *r = j->reader;
#pragma omp parallel for num_threads(j->threads) schedule(dynamic) if (j->next > 1)
  for (size_t i = 0; i < j->next; i++)
    if (!gp_status(r->ctx))
      gp_settle_batch(&r->document, &r->batches[i], &j->slots[i].inheritance);
  gp_statements_add(&r->statements, r->batches, j->next);
}

/* For the single pass: the rest of the round, and then one chunk after another. */
static const gp_chunk *next_chunk(void *user) {
  job *j = user;
  if (++j->next < j->taken)
    return &j->slots[j->next].stretch.chunk;
  j->taken = j->next = 0;
  const slot *s = take(j);
  return s ? &s->stretch.chunk : NULL;
}

/* Whether --skip-invalid would get past the error, and read something. */
static bool skipping_helps(job *j, gp_stretch *s) {
  parse_exactly(j, s, true);
  return !s->failed && s->batch->rejected.length > 0 &&
         (s->batch->count > 0 || j->reader->statements.count > 0);
}

/* After an error, or with a piece that is too long to hold. */
static void leave_rounds(job *j, gp_stretch *s) {
  gp_reader *r = j->reader;
  gp_problem problem = {0};
  if (j->seam) {
    r->seek = false;
  } else if (!r->skip_invalid) {
    const bool helps = s->failed && skipping_helps(j, s);
    gp_read_single_pass(r, &j->state, &s->chunk, s->begin, next_chunk, j, &problem);
    if (problem.cause[0])
      gp_reader_fail(r, &problem, 0, helps ? " (--skip-invalid leaves out bad statements)" : "");
  } else if (s->failed) {
    problem = s->batch->problem;
    problem.column = 0;
    gp_reader_fail(r, &problem, j->state.lines,
                   " (--skip-invalid cannot go on, since the meaning of what follows is in doubt)");
  } else {
    problem.line = s->chunk.failure[0] ? 0 : s->batch->lines + 1;
    snprintf(problem.cause, sizeof problem.cause, "%s",
             s->chunk.failure[0] ? s->chunk.failure
                                 : "a statement is longer than " GP_MAX_LINE_TEXT
                                   "; is a closing quote or bracket missing?");
    gp_reader_fail(r, &problem, j->state.lines, "");
  }
}

static size_t most_piece_bytes(const gp_reader *r) {
  return r->tuning.most_piece_bytes ? r->tuning.most_piece_bytes : GP_MAX_LINE_BYTES;
}

/* Returns whether another round follows. */
static bool check_round(job *j) {
  gp_reader *r = j->reader;
  gp_stretch *faulty = NULL;
  for (int retries = 0; j->next < j->taken && !gp_status(r->ctx); j->next++) {
    gp_stretch *s = &j->slots[j->next].stretch;
    if (!make_true(j, &retries) || gp_status(r->ctx))
      continue;
    if (s->failed || s->chunk.failure[0] || s->chunk.text.length - s->done > most_piece_bytes(r)) {
      faulty = s;
      break;
    }
    accept(j, &j->slots[j->next]);
  }
  if (!gp_status(r->ctx))
    add_checked(j);
  if (faulty && !gp_status(r->ctx))
    leave_rounds(j, faulty);
  return !gp_reader_progress(r, j->cutter.position) && !faulty && !j->cutter.ended;
}

static uint64_t digest_of(const gp_buffer *directives) {
  return gp_checksum_bytes(gp_buffer_text(directives).bytes, directives->length, 0);
}

/* A portion takes the directives at the head of the file for its own. */
static void begin_portion(job *j) {
  gp_reader *r = j->reader;
  gp_chunk *chunk = &j->slots->stretch.chunk;
  const uint64_t begin = j->cutter.position;
  if (begin > 0) {
    j->uncounted = gp_cutter_cut(&j->cutter, begin, chunk);
    gp_limited_chunk_at(r->source, 0,
                        j->uncounted < r->tuning.chunk_bytes ? j->uncounted : r->tuning.chunk_bytes,
                        chunk);
    gp_guess_directives(j->workers, chunk->text, &j->state.directives);
  }
  *j->seam = (gp_seam){.directives_before = digest_of(&j->state.directives), .is_turtle = true};
  memcpy(j->seam->anonymous_prefix, r->document.anonymous_prefix, sizeof j->seam->anonymous_prefix);
}

static void read_rounds(job *j) {
  gp_reader *r = j->reader;
  if (j->seam)
    begin_portion(j);
  /* The first stretch goes alone, as it has the directives that the others need. */
  j->most = 1;
  if (r->tuning.serd_only && !r->skip_invalid) {
    gp_stretch nothing = {.chunk.text = gp_text_of("")};
    leave_rounds(j, &nothing);
    return;
  }
  for (parse_round(j); check_round(j); parse_round(j))
    j->most = r->batch_count;
  if (j->seam) {
    j->seam->directives_after = digest_of(&j->state.directives);
    j->seam->anonymous_count = j->state.anonymous_count;
  }
}

static void free_job(job *j) {
  gpart_context *ctx = j->reader->ctx;
  for (int i = 0; j->workers && i < j->threads; i++)
    gp_turtle_worker_free(&j->workers[i]);
  for (size_t i = 0; j->slots && i < j->reader->batch_count; i++) {
    gp_stretch *s = &j->slots[i].stretch;
    gp_buffer_free(&s->chunk.storage);
    gp_buffer_free(&s->directives);
    gp_buffer_free(&s->final_directives);
    gp_buffer_free(&s->graph);
    gp_buffer_free(&j->slots[i].inheritance.graph);
  }
  gp_free(ctx, j->workers);
  gp_free(ctx, j->slots);
  gp_buffer_free(&j->cutter.rest);
  gp_buffer_free(&j->state.directives);
  gp_buffer_free(&j->state.graph);
  gp_buffer_free(&j->carried);
  pthread_mutex_destroy(&j->lock);
}

gpart_status gp_read_turtle(gp_reader *reader) {
  gpart_context *ctx = reader->ctx;
  const uint64_t size = reader->source->size;
  const gp_buffer empty = {.ctx = ctx};
  job j = {reader,
           size > 0 && size <= reader->tuning.chunk_bytes ? 1 : ctx->threads,
           size > 0 ? reader->seam : NULL,
           .cutter = gp_cutter_new(reader, reader->seam),
           .state = {empty, .graph = empty},
           .carried = empty};
  pthread_mutex_init(&j.lock, NULL);
  j.workers = gp_alloc(ctx, (size_t)j.threads, sizeof *j.workers);
  for (int i = 0; j.workers && i < j.threads; i++)
    gp_turtle_worker_init(&j.workers[i], reader);
  j.slots = gp_alloc(ctx, reader->batch_count, sizeof *j.slots);
  for (size_t i = 0; j.slots && i < reader->batch_count; i++)
    j.slots[i] = (slot){{.chunk.storage = empty,
                         .directives = empty,
                         .batch = &reader->batches[i],
                         .final_directives = empty,
                         .graph = empty},
                        .inheritance.graph = empty};
  if (!gp_status(ctx))
    read_rounds(&j);
  free_job(&j);
  return gp_status(ctx);
}
