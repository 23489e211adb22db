/* Turtle and TriG under --skip-invalid. The text is cut into pieces, at each dot that ends a line
 * outside all brackets and at each brace, and a piece is taken or left out whole.
 *
 * An error that leaves the meaning of the later text in doubt still stops the job: one in a piece
 * with a directive or a graph's name, and an unclosed string or bracket. */
#include "io/rdf/turtle/skipping.h"

#include "host/model/utf8.h"
#include "io/rdf/serd/parser.h"
#include "io/rdf/source/limits.h"
#include "io/rdf/statements/skip.h"

typedef struct {
  gp_reader *reader;
  gp_serd_parser parser;
  gp_batch trial;
  gp_buffer wrapped;
  uint64_t line; /* the current one, from 1 */
  bool in_block;
  gp_buffer graph; /* the block's name */

  gp_buffer piece;
  uint64_t first_line;
  size_t depth;
  char long_quote;
  bool started; /* it has more than space and comments */
  bool vital;   /* it cannot be left out */
} job;

static void stop(job *j, gp_problem problem) {
  problem.column = 0;
  gp_reader_fail(j->reader, &problem, j->first_line - 1,
                 " (--skip-invalid cannot go on, since the meaning of what follows is in doubt; if "
                 "each line is a statement, give --syntax nquads)");
}

/* A block's name is found by parsing a statement in it. */
static bool parse_piece(job *j, char end) {
  j->wrapped.length = 0;
  gp_buffer_add_string(&j->wrapped, j->in_block ? "{" : "");
  gp_buffer_add(&j->wrapped, j->piece.bytes, j->piece.length);
  gp_buffer_add_string(&j->wrapped, end == '{' ? "{<a:s> <a:p> <a:o>}" : "");
  gp_buffer_add_string(&j->wrapped, (j->in_block && end) || end == '}' ? "}\n" : "\n");
  gp_batch_clear(&j->trial);
  j->parser.feed =
      (gp_feed){.text = gp_buffer_text(&j->wrapped), .turtle = true, .problem = &j->trial.problem};
  return !gp_status(j->reader->ctx) && gp_serd_parse(&j->parser);
}

static void enter_block(job *j) {
  const uint32_t name = j->trial.quads[--j->trial.count].graph;
  const gp_text text = name == GP_NONE ? gp_text_of("") : gp_term_set_text(&j->trial.terms, name);
  gp_buffer_add(&j->graph, text.bytes, text.length);
  j->in_block = true;
}

/* `end` is a dot, a brace, or 0 at the end of the file. */
static void finish_piece(job *j, char end) {
  const bool valid = parse_piece(j, end);
  const gp_problem *problem = &j->trial.problem;
  if (gp_status(j->reader->ctx))
    return;
  if (valid) {
    const gp_text graph = j->in_block ? gp_buffer_text(&j->graph) : gp_text_of("");
    if (end == '{' && j->trial.count > 0)
      enter_block(j);
    gp_skip_accept(j->reader->batches, &j->trial, graph);
  } else if (j->vital || j->depth || !end || end == '{' || (end == '}' && !j->in_block)) {
    stop(j, *problem);
  } else if (gp_reader_keeps(j->reader, gp_source_file(j->reader->source)->position)) {
    gp_skip_keep(j->reader, j->first_line, problem->cause, gp_buffer_text(&j->piece));
  }
  if (end == '}') {
    j->in_block = false;
    j->graph.length = 0;
  }
  j->piece.length = 0;
  j->first_line = j->line;
  j->started = j->vital = false;
}

static bool triple_quote(gp_text line, size_t at, char quote) {
  return at + 2 < line.length && line.bytes[at] == quote && line.bytes[at + 1] == quote &&
         line.bytes[at + 2] == quote;
}

static size_t long_string_end(job *j, gp_text line, size_t at) {
  for (; at < line.length; at += line.bytes[at] == '\\' ? 2 : 1)
    if (triple_quote(line, at, j->long_quote)) {
      j->long_quote = 0;
      return at + 3;
    }
  return line.length;
}

static size_t string_end(job *j, gp_text line, size_t at) {
  const char quote = line.bytes[at];
  if (triple_quote(line, at, quote)) {
    j->long_quote = quote;
    return at + 3;
  }
  for (at++; at < line.length; at += line.bytes[at] == '\\' ? 2 : 1)
    if (line.bytes[at] == quote)
      return at + 1;
  j->vital = true;
  return line.length;
}

static size_t iri_end(gp_text line, size_t at) {
  size_t end = at + 1;
  while (end < line.length && line.bytes[end] != '>' && line.bytes[end] != '<')
    end++;
  return end < line.length && line.bytes[end] == '>' ? end + 1 : at + 1;
}

static size_t token_end(job *j, gp_text line, size_t at) {
  const char c = line.bytes[at];
  if (c == '"' || c == '\'')
    return string_end(j, line, at);
  if (c == '<')
    return iri_end(line, at);
  j->depth += c == '[' || c == '(';
  j->depth -= (c == ']' || c == ')') && j->depth > 0;
  if (c == '@' || at == 0 || !(gp_is_alphanumeric(line.bytes[at - 1]) || line.bytes[at - 1] == ':'))
    j->vital |= gp_starts_directive(gp_text_after(line, at));
  /* A misspelt directive is one all the same. */
  j->vital |= c == '@' && !j->started;
  return at + 1 + (c == '\\');
}

static void read_line(job *j, gp_text line) {
  if (!j->started) {
    j->piece.length = 0;
    j->first_line = j->line;
  }
  size_t taken = 0;
  char last = 0;
  for (size_t at = 0; at < line.length && (j->long_quote || line.bytes[at] != '#');) {
    const char c = line.bytes[at];
    if (j->long_quote) {
      at = long_string_end(j, line, at);
    } else if (c == ' ' || c == '\t' || gp_is_line_end(c)) {
      at++;
    } else if (c == '{' || c == '}') {
      gp_buffer_add(&j->piece, line.bytes + taken, at - taken);
      finish_piece(j, c);
      taken = ++at;
      last = c;
    } else {
      at = token_end(j, line, at);
      j->started = true;
      last = c;
    }
  }
  gp_buffer_add(&j->piece, line.bytes + taken, line.length - taken);
  if (last == '.' && j->depth == 0)
    finish_piece(j, '.');
  else if (j->piece.length > GP_MAX_LINE_BYTES)
    stop(j, (gp_problem){.line = 1, .cause = "a statement is longer than " GP_MAX_LINE_TEXT});
  j->line++;
}

static void read_chunks(job *j, gp_chunk *chunk, gp_buffer *rest) {
  gp_reader *r = j->reader;
  for (bool more = true; more && !gp_status(r->ctx);) {
    more = gp_limited_chunk_next(r->source, rest, r->tuning.chunk_bytes, chunk);
    gp_batch_clear(r->batches);
    for (gp_text text = chunk->text; text.length > 0 && !gp_status(r->ctx);) {
      const gp_text line = gp_first_line(text);
      read_line(j, line);
      text = gp_text_after(text, line.length);
    }
    gp_problem failure = {0};
    memcpy(failure.cause, chunk->failure, sizeof failure.cause);
    if (failure.cause[0])
      gp_reader_fail(r, &failure, 0, "");
    else if (!more)
      finish_piece(j, 0);
    gp_reader_add(r, r->batches);
  }
}

gpart_status gp_read_turtle_skipping(gp_reader *reader) {
  gpart_context *ctx = reader->ctx;
  job j = {.reader = reader,
           .trial.terms.text.ctx = ctx,
           .wrapped.ctx = ctx,
           .graph.ctx = ctx,
           .piece.ctx = ctx,
           .line = 1,
           .first_line = 1};
  gp_chunk chunk = {.storage.ctx = ctx};
  gp_buffer rest = {.ctx = ctx};
  gp_serd_parser_init(&j.parser, ctx, &reader->document);
  j.parser.batch = &j.trial;
  read_chunks(&j, &chunk, &rest);
  gp_serd_parser_free(&j.parser);
  gp_batch_free(&j.trial);
  gp_buffer_free(&j.wrapped);
  gp_buffer_free(&j.graph);
  gp_buffer_free(&j.piece);
  gp_buffer_free(&chunk.storage);
  gp_buffer_free(&rest);
  return gp_status(ctx);
}
