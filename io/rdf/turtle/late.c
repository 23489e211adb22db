/* Turtle may open with any amount of N-Triples. Those lines mean the same in both syntaxes, so they
 * are read as N-Triples through a gate, which shuts before the first line that shows Turtle. */
#include "io/rdf/turtle/late.h"

#include "io/rdf/ntriples/lines.h"
#include "io/rdf/source/chunks.h"
#include "io/rdf/source/text.h"
#include "io/rdf/turtle/turtle.h"

#include <strings.h>

typedef struct {
  gp_source source;
  gp_chunk chunk;
  gp_buffer rest;
  gp_text passed, held; /* within the chunk */
  uint64_t lines;       /* before the gate */
  bool more, open, directives_only;
} gate;

static bool opens(gp_text line, const char *word) {
  return line.length > strlen(word) && strncasecmp(line.bytes, word, strlen(word)) == 0;
}

static bool is_blank(char c) {
  return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static bool opens_turtle_object(gp_text text) {
  return text.length > 0 &&
         (strchr("[('+-0123456789tf", text.bytes[0]) || gp_text_starts_with(text, "\"\"\""));
}

/* Whether the predicate or the object starts as no term of N-Triples does. */
static bool has_short_term(gp_text line) {
  for (int term = 0; term < 2; term++) {
    const char *space = memchr(line.bytes, ' ', line.length);
    if (!space)
      return false;
    line = gp_text_after(line, (size_t)(space - line.bytes));
    if (term == 0 ? opens(line, " a ")
                  : space[-1] == '>' && opens_turtle_object(gp_text_after(line, 1)))
      return true;
    line = gp_text_after(line, 1);
  }
  return false;
}

static bool shows_turtle(const gate *g, gp_text line) {
  line = gp_after_byte_order_mark(line);
  while (line.length > 0 && is_blank(line.bytes[0]))
    line = gp_text_after(line, 1);
  while (line.length > 0 && is_blank(line.bytes[line.length - 1]))
    line.length--;
  if (line.length == 0)
    return false;
  if (line.bytes[0] != '<' && line.bytes[0] != '_')
    return opens(line, "@prefix") || opens(line, "@base") || opens(line, "prefix ") ||
           opens(line, "base ");
  return !g->directives_only &&
         (has_short_term(line) || (strchr(";,[({", line.bytes[line.length - 1]) &&
                                   !memmem(line.bytes, line.length, " #", 2)));
}

static void refill(gate *g) {
  enum { CHUNK_BYTES = 1 << 16 };
  g->more = gp_chunk_next(g->source.inner, &g->rest, CHUNK_BYTES, &g->chunk);
  g->passed = g->chunk.text;
  for (gp_text rest = g->passed; !g->open && rest.length > 0; g->lines++) {
    const char *end = memchr(rest.bytes, '\n', rest.length);
    const gp_text line =
        end ? (gp_text){rest.bytes, (size_t)(end + 1 - rest.bytes)} : gp_first_line(rest);
    if (shows_turtle(g, line)) {
      g->held = rest;
      g->passed.length -= rest.length;
      return;
    }
    rest = gp_text_after(rest, line.length);
  }
}

static size_t read_gate(gp_source *source, char *bytes, size_t room) {
  gate *g = (gate *)source;
  if (g->passed.length == 0 && g->held.length == 0 && g->more)
    refill(g);
  return gp_take_text(&g->passed, bytes, room);
}

static void read_through_gate(gp_reader *r, bool directives_only) {
  gate g = {.source = {.read = read_gate, .inner = r->source, .peeked.ctx = r->ctx},
            .chunk.storage.ctx = r->ctx,
            .rest.ctx = r->ctx,
            .more = true,
            .directives_only = directives_only};
  r->source = &g.source;
  if (gp_read_lines(r) == GPART_OK && g.held.length > 0) {
    g.passed = g.held;
    g.held.length = 0;
    g.open = true;
    g.source.ended = false;
    r->earlier_lines = g.lines;
    gp_read_turtle(r);
    r->earlier_lines = 0;
  }
  r->source = g.source.inner;
  gp_buffer_free(&g.chunk.storage);
  gp_buffer_free(&g.rest);
}

gpart_status gp_read_guessed_lines(gp_reader *reader) {
  /* The gate takes one thread, so a plain file is first tried without it. */
  const bool whole = reader->begin == 0 && reader->end == UINT64_MAX;
  if (reader->source->size > 0 && (whole ? !reader->skip_invalid : reader->seek)) {
    const size_t count = reader->statements.count;
    reader->trying = true;
    const gpart_status status = gp_read_lines(reader);
    const bool refused = !reader->trying;
    reader->trying = false;
    if (status != GPART_OK || !refused)
      return status;
    reader->statements.count = count;
    if (!whole) {
      reader->seek = false;
      return GPART_OK;
    }
  }
  read_through_gate(reader, reader->skip_invalid);
  return gp_status(reader->ctx);
}
