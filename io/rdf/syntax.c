/* Which syntax a file has. TriG includes Turtle, and N-Quads includes N-Triples, so a guess only
 * chooses between those two. A wrong one can give an error, but never another graph. */
#include "io/rdf/syntax.h"

#include "host/model/utf8.h"
#include "io/rdf/foreign.h"
#include "io/rdf/serd/parser.h"
#include "io/rdf/source/chunks.h"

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

/* Reads the whole lines of the head as N-Quads, up to the first that is not, which is returned. */
static gp_text try_lines(gp_reader *reader, gp_text head, gp_batch *batch) {
  gp_serd_parser parser;
  gp_serd_parser_init(&parser, reader->ctx, &reader->document);
  gp_text line = gp_first_line(head);
  while (line.length > 0 && gp_is_line_end(line.bytes[line.length - 1]) &&
         gp_serd_parse_line(&parser, batch, line)) {
    head = gp_text_after(head, line.length);
    line = gp_first_line(head);
  }
  gp_serd_parser_free(&parser);
  return line;
}

/* `odd` is the line at which try_lines() stopped. */
static bool is_turtle(const char *name, const gp_batch *batch, gp_text odd) {
  if (batch->has_graphs)
    return false;
  if (!batch->problem.cause[0])
    return batch->count > 0 ? name_suggests(name, true) : !name_suggests(name, false);
  /* A damaged line of N-Triples is best reported as that. */
  const bool damaged = name_suggests(name, false) && (odd.bytes[0] == '<' || odd.bytes[0] == '_') &&
                       !memmem(odd.bytes, odd.length, " ;", 2) &&
                       !memmem(odd.bytes, odd.length, " {", 2) && batch->count > 0;
  return !damaged;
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
    gp_batch_clear(batch);
    const gp_text odd = try_lines(reader, gp_buffer_text(&head), batch);
    *syntax = (gp_syntax){is_turtle(reader->document.name, batch, odd), true, false};
    if (batch->count > 0 || batch->problem.cause[0] || peeked.length < bytes)
      break;
  }
  gp_buffer_free(&head);
  return gp_status(reader->ctx);
}
