/* Which syntax a file has. TriG includes Turtle, and N-Quads includes N-Triples, so a guess only
 * chooses between those two. A wrong one can give an error, but never another graph. */
#include "io/rdf/syntax.h"

#include "host/model/utf8.h"
#include "io/rdf/foreign.h"
#include "io/rdf/serd/parser.h"
#include "io/rdf/source/chunks.h"
#include "io/rdf/statements/skip.h"

#include <strings.h>

enum { HEAD_BYTES = 1 << 16, MAX_HEAD_BYTES = 1 << 24 };

static const struct {
  const char *name, *dashed, *extension;
  gp_syntax syntax;
} syntaxes[] = {
    {"ntriples", "n-triples", "nt", {false, false, false}},
    {"nquads", "n-quads", "nq", {false, true, false}},
    {"turtle", "turtle", "ttl", {true, false, false}},
    {"trig", "trig", "trig", {true, true, false}},
    {"rdfxml", "rdf-xml", "rdf", {false, false, true}},
};

gpart_status gp_syntax_named(gpart_context *ctx, const char *name, gp_syntax *syntax) {
  for (size_t i = 0; i < sizeof syntaxes / sizeof *syntaxes; i++) {
    if (strcasecmp(name, syntaxes[i].name) == 0 || strcasecmp(name, syntaxes[i].dashed) == 0 ||
        strcasecmp(name, syntaxes[i].extension) == 0) {
      *syntax = syntaxes[i].syntax;
      return GPART_OK;
    }
  }
  return gp_fail(ctx, GPART_BAD_USAGE,
                 "unknown syntax '%s'; use ntriples, nquads, turtle, trig or rdfxml", name);
}

static bool name_suggests(const char *path, bool turtle) {
  const char *slash = strrchr(path, '/');
  for (const char *dot = strchr(slash ? slash : path, '.'); dot; dot = strchr(dot + 1, '.')) {
    const size_t length = strcspn(dot + 1, ".");
    for (size_t i = 0; i < sizeof syntaxes / sizeof *syntaxes; i++)
      if (!syntaxes[i].syntax.xml && syntaxes[i].syntax.turtle == turtle &&
          strlen(syntaxes[i].extension) == length &&
          strncasecmp(dot + 1, syntaxes[i].extension, length) == 0)
        return true;
  }
  return false;
}

/* What the whole lines of the head are, when read as N-Quads. */
typedef struct {
  size_t good, bad;
  bool graphs;       /* before any sign of Turtle */
  bool shows_turtle; /* in a bad line */
} sample;

static bool holds(gp_text text, const char *part) {
  return memmem(text.bytes, text.length, part, strlen(part)) != NULL;
}

static bool shows_turtle(gp_serd_parser *parser, gp_batch *batch, gp_text line) {
  line = gp_after_byte_order_mark(line);
  while (line.bytes[0] == ' ' || line.bytes[0] == '\t')
    line = gp_text_after(line, 1);
  if (gp_starts_directive(line) || holds(line, " ;") || holds(line, " {") ||
      holds(line, "\"\"\"") || holds(line, "'''"))
    return true;
  gp_batch_clear(batch);
  parser->feed = (gp_feed){.text = line, .turtle = true, .problem = &batch->problem};
  /* A line of Turtle may be valid, or unfinished; but one of N-Triples may lack its dot. */
  return gp_serd_parse(parser) || (parser->unfinished && !strchr("<\"@_", parser->feed.last));
}

static sample try_lines(gp_reader *reader, gp_text head, gp_batch *batch) {
  enum { MOST_BAD = 100 };
  sample s = {0};
  gp_serd_parser parser;
  gp_serd_parser_init(&parser, reader->ctx, &reader->document);
  for (gp_text line = gp_first_line(head);
       line.length > 0 && gp_is_line_end(line.bytes[line.length - 1]) && !s.graphs &&
       !s.shows_turtle && s.bad < MOST_BAD && !gp_status(reader->ctx);
       line = gp_first_line(head)) {
    gp_batch_clear(batch);
    if (gp_serd_parse_line(&parser, batch, line)) {
      s.good += batch->count;
      s.graphs = batch->has_graphs;
    } else {
      s.bad++;
      s.shows_turtle = shows_turtle(&parser, batch, line);
    }
    head = gp_text_after(head, line.length);
  }
  gp_serd_parser_free(&parser);
  return s;
}

/* Damaged lines of N-Triples are best reported, and left out, as that. */
static bool is_turtle(const char *name, sample s) {
  if (s.graphs || s.shows_turtle)
    return s.shows_turtle;
  if (s.good == 0)
    return s.bad > 0 || !name_suggests(name, false);
  return name_suggests(name, true) || (s.good < 4 * s.bad && !name_suggests(name, false));
}

gpart_status gp_syntax_guess(gp_reader *reader, gp_syntax *syntax) {
  const gp_text start = gp_source_peek(reader->source, HEAD_BYTES);
  const char *advice = gp_foreign_format(start);
  if (advice)
    return gp_fail(reader->ctx, GPART_BAD_INPUT, "%s: this is %s", reader->document.name, advice);
  *syntax = (gp_syntax){.xml = gp_is_xml(start)};
  if (syntax->xml)
    return gp_status(reader->ctx);
  gp_batch *batch = reader->batches;
  gp_buffer head = {.ctx = reader->ctx};
  for (size_t bytes = HEAD_BYTES; bytes <= MAX_HEAD_BYTES; bytes *= 4) {
    const gp_text peeked = gp_source_peek(reader->source, bytes);
    head.length = 0;
    gp_buffer_add(&head, peeked.bytes, peeked.length);
    if (peeked.length < bytes && !gp_source_failure(reader->source))
      gp_buffer_add_string(&head, "\n");
    const sample tried = try_lines(reader, gp_buffer_text(&head), batch);
    *syntax = (gp_syntax){is_turtle(reader->document.name, tried), true, false};
    if (tried.good + tried.bad > 0 || peeked.length < bytes)
      break;
  }
  gp_buffer_free(&head);
  return gp_status(reader->ctx);
}
