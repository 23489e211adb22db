/* Each parse_ function takes the place of a token, and returns that of the next one, or 0 if the
 * text is unusual or ends first. */
#include "io/rdf/turtle/fast.h"

#include "host/model/utf8.h"

#include <strings.h>

#define RDF(name) "<http://www.w3.org/1999/02/22-rdf-syntax-ns#" name ">"

enum { MOST_DEPTH = 64 };

static char byte_at(const gp_fast_turtle *p, size_t at) {
  return p->scanner.text.bytes[at];
}

static size_t after_comment(const char *text, size_t at) {
  while (!gp_is_line_end(text[at]))
    at++;
  return at;
}

/* The next token, or the end of the text. */
static inline size_t after_space(gp_text text, size_t at) {
  for (;; at++) {
    while (text.bytes[at] == ' ')
      at++;
    const unsigned char c = (unsigned char)text.bytes[at];
    if (c == '#')
      at = after_comment(text.bytes, at);
    else if (c > '\r' || (c != '\n' && c != '\r' && c != '\t'))
      return at;
    if (at + 1 == text.length)
      return text.length;
  }
}

/* The token after one that ends at `end`, which may be 0. */
static inline size_t next_token(const gp_fast_turtle *p, size_t end) {
  const size_t at = end ? after_space(p->scanner.text, end) : 0;
  return at < p->scanner.text.length ? at : 0;
}

static uint32_t add_term(gp_fast_turtle *p, gp_text spelling) {
  return gp_term_set_add(&p->stretch->batch->terms, spelling);
}

static uint32_t add_anonymous(gp_fast_turtle *p) {
  char text[24], *start = text + sizeof text;
  for (uint64_t number = ++p->scanner.serd->anonymous_count; number > 0; number /= 10)
    *--start = (char)('0' + number % 10);
  *--start = GP_UNNUMBERED[0];
  return add_term(p, (gp_text){start, (size_t)(text + sizeof text - start)});
}

static bool add_statement(gp_fast_turtle *p, uint32_t subject, uint32_t predicate,
                          uint32_t object) {
  if (p->graph == GP_NONE && p->stretch->graph.length > 0)
    p->graph = add_term(p, gp_buffer_text(&p->stretch->graph));
  return gp_batch_add(p->stretch->batch, (gp_quad){subject, predicate, object, p->graph});
}

static size_t parse_predicate(gp_fast_turtle *p, size_t at, uint32_t *predicate) {
  const char *text = p->scanner.text.bytes;
  size_t end = gp_next_mark(p->scanner.marks, GP_IN_IRI, at + 1);
  end += text[end] == '>';
  const gp_text token = {text + at, end - at};
  uint64_t tail = 0;
  if (token.length >= sizeof tail)
    memcpy(&tail, text + end - sizeof tail, sizeof tail);
  else
    tail = (unsigned char)text[end - 1] << 8 | (unsigned char)text[at + token.length / 2];
  struct gp_recent_predicate *recent = &p->recent[(tail + token.length) * 0x9E3779B97F4A7C15U /
                                                  (UINT64_MAX / GP_RECENT_PREDICATES + 1)];
  const bool spaced = text[end] == ' ' || text[end] == '\t' || gp_is_line_end(text[end]);
  if (spaced && gp_text_equal(recent->token, token)) {
    *predicate = recent->term;
    return next_token(p, end);
  }
  const bool is_type = spaced && token.length == 1 && text[at] == 'a';
  const size_t scanned = is_type ? end : gp_scan_iri(&p->scanner, at);
  if (scanned)
    *predicate = add_term(p, is_type ? gp_text_of(GP_RDF_TYPE) : p->scanner.spelling);
  if (scanned == end)
    *recent = (struct gp_recent_predicate){token, *predicate};
  return next_token(p, scanned);
}

static size_t parse_object(gp_fast_turtle *p, size_t at, uint32_t subject, uint32_t predicate,
                           int depth);

/* Stops at the token after the list. */
static size_t parse_properties(gp_fast_turtle *p, size_t at, uint32_t subject, int depth) {
  for (;;) {
    uint32_t predicate = GP_NONE;
    at = parse_predicate(p, at, &predicate);
    at = at ? parse_object(p, at, subject, predicate, depth) : 0;
    while (at && byte_at(p, at) == ',') {
      at = next_token(p, at + 1);
      at = at ? parse_object(p, at, subject, predicate, depth) : 0;
    }
    if (!at || byte_at(p, at) != ';')
      return at;
    at = next_token(p, at + 1);
    if (!at || byte_at(p, at) == '.' || byte_at(p, at) == ']' || byte_at(p, at) == '}')
      return at;
  }
}

/* From the first token after the [. */
static size_t parse_bracketed(gp_fast_turtle *p, size_t at, uint32_t node, int depth) {
  if (byte_at(p, at) != ']')
    at = parse_properties(p, at, node, depth + 1);
  return at && byte_at(p, at) == ']' ? next_token(p, at + 1) : 0;
}

/* From the first token after the (. */
static size_t parse_collection(gp_fast_turtle *p, size_t at, uint32_t node, int depth) {
  while (byte_at(p, at) != ')') {
    at = parse_object(p, at, node, add_term(p, gp_text_of(RDF("first"))), depth + 1);
    if (!at)
      return 0;
    const uint32_t rest = add_term(p, gp_text_of(RDF("rest")));
    const uint32_t next =
        byte_at(p, at) == ')' ? add_term(p, gp_text_of(RDF("nil"))) : add_anonymous(p);
    add_statement(p, node, rest, next);
    node = next;
  }
  return next_token(p, at + 1);
}

static size_t parse_object(gp_fast_turtle *p, size_t at, uint32_t subject, uint32_t predicate,
                           int depth) {
  const char opening = byte_at(p, at);
  if (opening != '[' && opening != '(') {
    at = gp_scan_object(&p->scanner, at);
    return at && add_statement(p, subject, predicate, add_term(p, p->scanner.spelling))
               ? next_token(p, at)
               : 0;
  }
  at = next_token(p, at + 1);
  if (!at || depth == MOST_DEPTH)
    return 0;
  const uint32_t node = opening == '(' && byte_at(p, at) == ')'
                            ? add_term(p, gp_text_of(RDF("nil")))
                            : add_anonymous(p);
  add_statement(p, subject, predicate, node);
  return opening == '[' ? parse_bracketed(p, at, node, depth)
                        : parse_collection(p, at, node, depth);
}

/* These return where the piece ends, or 0. */

static size_t open_block(gp_fast_turtle *p, size_t brace, gp_text name) {
  gp_stretch *stretch = p->stretch;
  if (!p->scanner.serd->document->graphs || stretch->ends == GP_INSIDE_BLOCK ||
      byte_at(p, brace + 1) == '|')
    return 0;
  gp_stretch_assume(stretch, GP_OUTSIDE_BLOCK);
  gp_buffer_add(&stretch->graph, name.bytes, name.length);
  stretch->ends = GP_INSIDE_BLOCK;
  p->graph = GP_NONE;
  return brace + 1;
}

static size_t close_block(gp_fast_turtle *p, size_t brace) {
  gp_stretch *stretch = p->stretch;
  if (stretch->ends == GP_OUTSIDE_BLOCK)
    return 0;
  gp_stretch_assume(stretch, GP_INSIDE_BLOCK);
  stretch->ends = GP_OUTSIDE_BLOCK;
  stretch->graph.length = 0;
  p->graph = GP_NONE;
  return brace + 1;
}

static size_t parse_graph_keyword(gp_fast_turtle *p, size_t at) {
  at = next_token(p, at + strlen("GRAPH"));
  at = at ? next_token(p, gp_scan_node(&p->scanner, at)) : 0;
  return at && byte_at(p, at) == '{' ? open_block(p, at, p->scanner.spelling) : 0;
}

static size_t parse_anonymous_subject(gp_fast_turtle *p, size_t at) {
  at = next_token(p, at + 1);
  if (!at)
    return 0;
  const bool empty = byte_at(p, at) == ']';
  const uint32_t node = add_anonymous(p);
  at = parse_bracketed(p, at, node, 0);
  return !at || (!empty && byte_at(p, at) == '.') ? at : parse_properties(p, at, node, 0);
}

/* Just past the line end, if only space or a comment is before it; else 0. */
static size_t after_line(const char *text, size_t at) {
  while (text[at] == ' ' || text[at] == '\t')
    at++;
  at = text[at] == '#' ? after_comment(text, at) : at;
  return gp_is_line_end(text[at]) ? at + 1 : 0;
}

static size_t parse_piece(gp_fast_turtle *p, size_t at) {
  const gp_text text = p->scanner.text;
  for (;;) {
    const char first = text.bytes[at];
    if (first == '{' || first == '}')
      return first == '{' ? open_block(p, at, gp_text_of("")) : close_block(p, at);
    if ((first | 0x20) == 'g' && strncasecmp(text.bytes + at, "GRAPH ", strlen("GRAPH ")) == 0)
      return parse_graph_keyword(p, at);
    if (first == '[') {
      at = parse_anonymous_subject(p, at);
    } else {
      at = next_token(p, gp_scan_node(&p->scanner, at));
      if (at && text.bytes[at] == '{')
        return open_block(p, at, p->scanner.spelling);
      at = at ? parse_properties(p, at, add_term(p, p->scanner.spelling), 0) : 0;
    }
    if (at && text.bytes[at] == '}')
      return close_block(p, at);
    if (!at || text.bytes[at] != '.' || gp_is_digit(text.bytes[at + 1]))
      return 0;
    const size_t end = after_line(text.bytes, at + 1);
    if (end)
      return end + (end < text.length && text.bytes[end - 1] == '\r' && text.bytes[end] == '\n');
    at = next_token(p, at + 1);
  }
}

void gp_parse_fast_turtle(gp_fast_turtle *p, gp_stretch *stretch, const gp_marks *marks) {
  const gp_text text = stretch->chunk.text;
  gp_batch *batch = stretch->batch;
  p->scanner.text = text;
  p->scanner.marks = marks;
  p->stretch = stretch;
  p->graph = GP_NONE;
  memset(p->recent, 0, sizeof p->recent);
  gp_forget_prefixes(&p->scanner);
  while (stretch->done < text.length) {
    const size_t first = after_space(text, stretch->done), statements = batch->count;
    const uint32_t terms = batch->terms.count;
    const uint64_t anonymous = p->scanner.serd->anonymous_count;
    const bool had_graphs = batch->has_graphs;
    const size_t end = first < text.length ? parse_piece(p, first) : first;
    if (!end) {
      gp_term_set_truncate(&batch->terms, terms);
      batch->count = statements;
      batch->has_graphs = had_graphs;
      p->scanner.serd->anonymous_count = anonymous;
      return;
    }
    stretch->done = end;
  }
}
