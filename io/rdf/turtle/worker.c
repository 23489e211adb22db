#include "io/rdf/turtle/worker.h"

#include "host/model/utf8.h"
#include "io/rdf/statements/skip.h"
#include "io/rdf/turtle/piece.h"

void gp_turtle_worker_init(gp_turtle_worker *w, const gp_reader *reader) {
  gpart_context *ctx = reader->ctx;
  *w = (gp_turtle_worker){reader, reader->document, .loaded.ctx = ctx, .trial.terms.text.ctx = ctx,
                          .wrapped.ctx = ctx};
  memcpy(w->document.anonymous_prefix, GP_UNNUMBERED, sizeof GP_UNNUMBERED);
  gp_serd_parser_init(&w->serd, ctx, &w->document);
  w->serd.batch = &w->trial;
  gp_term_scanner_init(&w->fast.scanner, &w->serd);
}

void gp_turtle_worker_free(gp_turtle_worker *w) {
  gp_serd_parser_free(&w->serd);
  gp_buffer_free(&w->loaded);
  gp_term_scanner_free(&w->fast.scanner);
  gp_free(w->reader->ctx, w->marks);
  gp_batch_free(&w->trial);
  gp_buffer_free(&w->wrapped);
}

static void load_directives(gp_turtle_worker *w, gp_text directives) {
  if (w->serd.saw_directive || !gp_text_equal(directives, gp_buffer_text(&w->loaded))) {
    gp_serd_load_directives(&w->serd, directives);
    w->loaded.length = 0;
    gp_buffer_add(&w->loaded, directives.bytes, directives.length);
  }
  w->serd.saw_directive = false;
}

static bool parse_wrapped(gp_turtle_worker *w) {
  gp_batch_clear(&w->trial);
  w->serd.feed =
      (gp_feed){.text = gp_buffer_text(&w->wrapped), .turtle = true, .problem = &w->trial.problem};
  return !gp_status(w->reader->ctx) && gp_serd_parse(&w->serd);
}

/* Makes a document of the piece. A block's name is found by parsing a statement in it. With
 * `counts` a last statement shows how many anonymous nodes serd has numbered, as not all are in
 * one. */
static void wrap(gp_turtle_worker *w, const gp_stretch *s, gp_piece piece, bool counts) {
  const bool inside = s->ends == GP_INSIDE_BLOCK;
  const bool starts_line = piece.begin == 0 || gp_is_line_end(s->chunk.text.bytes[piece.begin - 1]);
  gp_text text = {s->chunk.text.bytes + piece.begin, piece.end - piece.begin};
  while (starts_line && text.length > gp_after_byte_order_mark(text).length && inside)
    text = gp_after_byte_order_mark(text);
  gp_buffer *out = &w->wrapped;
  out->length = 0;
  gp_buffer_add_string(out, inside ? "{ " : starts_line ? "" : " ");
  gp_buffer_add(out, text.bytes, text.length);
  gp_buffer_add_string(out, piece.closing == '{' ? "{<a:s> <a:p> <a:o>}" : "");
  gp_buffer_add_string(out, (inside && piece.closing) || piece.closing == '}' ? "}" : "");
  gp_buffer_add_string(out, counts ? " [] <a:p> <a:o> .\n" : "\n");
}

static void accept_piece(gp_turtle_worker *w, gp_stretch *s, gp_piece piece) {
  gp_batch *trial = &w->trial;
  const uint32_t name =
      piece.closing == '{' && trial->count > 0 ? trial->quads[--trial->count].graph : GP_NONE;
  gp_skip_accept(s->batch, trial, gp_buffer_text(&s->graph));
  if (piece.closing == '{')
    s->ends = GP_INSIDE_BLOCK;
  if (name != GP_NONE) {
    const gp_text text = gp_term_set_text(&trial->terms, name);
    gp_buffer_add(&s->graph, text.bytes, text.length);
  }
}

/* An error in a directive or a graph's name would change what follows, and so might a bracket or a
 * brace that was meant otherwise. */
static bool may_skip(const gp_stretch *s, gp_piece piece) {
  if (piece.has_directive || piece.open_bracket)
    return false;
  return piece.closing == '.' ||
         (piece.closing == '}' && s->ends == GP_INSIDE_BLOCK && !piece.stray_quote);
}

/* Only counted as far as a rejection needs it. */
typedef struct {
  size_t at;
  uint64_t lines;
} line_counter;

static uint64_t line_at(line_counter *counter, gp_text text, size_t at) {
  counter->lines += gp_count_lines((gp_text){text.bytes + counter->at, at - counter->at});
  counter->at = at;
  return counter->lines + 1;
}

static void parse_piece(gp_turtle_worker *w, gp_stretch *s, gp_piece piece, bool skip,
                        line_counter *counter) {
  const bool outside = piece.closing == '{' || (piece.has_directive && piece.closing != '}');
  gp_stretch_assume(s, outside ? GP_OUTSIDE_BLOCK : GP_INSIDE_BLOCK);
  const bool counts = !w->reader->skip_invalid && piece.has_brackets && piece.closing;
  wrap(w, s, piece, counts);
  const gp_text text = s->chunk.text;
  if (parse_wrapped(w)) {
    w->trial.count -= counts;
    w->serd.anonymous_count -= counts;
    accept_piece(w, s, piece);
  } else if (skip && may_skip(s, piece)) {
    gp_skip_reject(s->batch, line_at(counter, text, piece.begin), w->trial.problem.cause,
                   (gp_text){text.bytes + piece.begin, piece.end - piece.begin});
  } else {
    s->batch->problem = w->trial.problem;
    s->batch->problem.line += line_at(counter, text, piece.begin) - 1;
    s->failed = true;
    return;
  }
  if (piece.closing == '}') {
    s->ends = GP_OUTSIDE_BLOCK;
    s->graph.length = 0;
  }
  s->done = piece.end + (piece.closing == '{' || piece.closing == '}');
}

static void parse_pieces(gp_turtle_worker *w, gp_stretch *s, bool skip) {
  const gp_text text = s->chunk.text;
  line_counter counter = {0};
  size_t line_end = 0;
  while (!s->failed && !gp_status(w->reader->ctx)) {
    if (!w->reader->tuning.serd_only)
      gp_parse_fast_turtle(&w->fast, s, w->marks);
    const gp_piece piece = gp_find_piece(text, s->done, &line_end);
    if (piece.closing || (s->last && (piece.started || s->ends == GP_INSIDE_BLOCK)))
      parse_piece(w, s, piece, skip, &counter);
    else if (!piece.started)
      s->done = text.length;
    if (!piece.closing)
      break;
  }
}

void gp_parse_stretch(gp_turtle_worker *w, gp_stretch *s, bool skip) {
  const gp_text text = s->chunk.text;
  gp_batch_clear(s->batch);
  load_directives(w, gp_buffer_text(&s->directives));
  w->serd.anonymous_count = 0;
  s->done = s->begin;
  s->failed = false;
  s->ends = s->starts;
  s->graph.length = 0;
  if (s->starts != GP_OUTSIDE_BLOCK)
    gp_buffer_add_string(&s->graph, GP_INHERITED_GRAPH);
  const size_t blocks = (text.length + GP_MARK_BLOCK - 1) / GP_MARK_BLOCK;
  if (gp_reserve(w->reader->ctx, &w->marks, &w->mark_capacity, blocks, sizeof *w->marks)) {
    gp_mark(text.bytes, blocks, w->marks, w->reader->tuning.portable);
    parse_pieces(w, s, skip);
  }
  s->batch->lines = gp_count_lines((gp_text){text.bytes, s->done});
  s->anonymous_count = w->serd.anonymous_count;
  s->redeclared = w->serd.saw_directive;
  if (s->redeclared)
    gp_serd_save_directives(&w->serd, &s->final_directives);
}

void gp_guess_directives(gp_turtle_worker *w, gp_text text, gp_buffer *directives) {
  w->wrapped.length = 0;
  while (text.length > 0) {
    const char *end = memchr(text.bytes, '\n', text.length);
    const gp_text line = {text.bytes, end ? (size_t)(end + 1 - text.bytes) : text.length};
    const char first = (char)(line.bytes[0] | 0x20);
    if ((line.bytes[0] == '@' || first == 'p' || first == 'b') && gp_starts_directive(line))
      gp_buffer_add(&w->wrapped, line.bytes, line.length);
    text = gp_text_after(text, line.length);
  }
  if (w->wrapped.length == 0)
    return;
  load_directives(w, gp_buffer_text(directives));
  parse_wrapped(w);
  gp_serd_save_directives(&w->serd, directives);
}
