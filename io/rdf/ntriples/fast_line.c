/* Each scan_ function takes the place where something starts, and returns where it ends, or 0 if it
 * is unusual. All stop at a line end, and the text ends with one. */
#include "io/rdf/ntriples/fast_line.h"

#include "host/model/iri.h"
#include "host/model/spelling.h"

#define ALWAYS_INLINE static inline __attribute__((always_inline))

typedef struct {
  gp_text spelling;
  bool canonical;
} token;

static gp_text rest_of(const gp_fast_parser *p, size_t at) {
  return gp_text_after(p->text, at);
}

static size_t scan_beyond_ascii(const gp_fast_parser *p, size_t at) {
  uint32_t code = 0;
  if (gp_is_ascii(p->text.bytes[at]))
    return 0;
  const size_t length = gp_utf8_decode(p->text.bytes + at, p->text.length - at, &code);
  return length ? at + length : 0;
}

ALWAYS_INLINE size_t scan_iri(const gp_fast_parser *p, size_t at) {
  if (p->text.bytes[at++] != '<' || gp_iri_scheme_length(rest_of(p, at)) == 0)
    return 0;
  do {
    at = gp_next_mark(p->marks, GP_IN_IRI, at);
    if (p->text.bytes[at] == '>')
      return at + 1;
    at = scan_beyond_ascii(p, at);
  } while (at);
  return 0;
}

static size_t scan_label(const char *text, size_t at) {
  if (text[at + 1] != ':' || !(gp_is_alphanumeric(text[at + 2]) || text[at + 2] == '_'))
    return 0;
  at += 3;
  while (gp_is_alphanumeric(text[at]) || text[at] == '_' || text[at] == '-' || text[at] == '.')
    at++;
  while (text[at - 1] == '.')
    at--;
  return at;
}

ALWAYS_INLINE size_t scan_escape(const gp_fast_parser *p, size_t at, bool *canonical) {
  uint32_t code = 0;
  const size_t length = gp_read_escape(rest_of(p, at), &code);
  *canonical &= length == 2 && code != '\'';
  return length && gp_is_scalar(code) ? at + length : 0;
}

ALWAYS_INLINE size_t scan_language(const char *text, size_t at, bool *canonical) {
  bool first = true;
  do {
    const size_t begin = ++at;
    for (; gp_is_letter(text[at]) || (!first && gp_is_digit(text[at])); at++)
      *canonical &= text[at] < 'A' || text[at] > 'Z';
    if (at == begin)
      return 0;
    first = false;
  } while (text[at] == '-');
  return at;
}

/* Leaves xsd:string out of the token. */
ALWAYS_INLINE size_t scan_literal(const gp_fast_parser *p, size_t begin, token *t) {
  const char *text = p->text.bytes;
  size_t at = gp_next_mark(p->marks, GP_IN_STRING, begin + 1);
  while (text[at] != '"') {
    at = text[at] == '\\' ? scan_escape(p, at, &t->canonical) : scan_beyond_ascii(p, at);
    if (!at)
      return 0;
    at = gp_next_mark(p->marks, GP_IN_STRING, at);
  }
  t->spelling.length = ++at - begin;
  if (gp_text_starts_with(rest_of(p, at), "^^" GP_XSD_STRING))
    return at + strlen("^^" GP_XSD_STRING);
  if (text[at] == '@')
    at = scan_language(text, at, &t->canonical);
  else if (text[at] == '^' && text[at + 1] == '^')
    at = scan_iri(p, at + 2);
  t->spelling.length = at - begin;
  return at;
}

ALWAYS_INLINE size_t scan_spaces(const char *text, size_t at) {
  at += text[at] == ' ';
  while (text[at] == ' ' || text[at] == '\t')
    at++;
  return at;
}

/* A term and the spaces after it. */
ALWAYS_INLINE size_t scan_term(const gp_fast_parser *p, size_t at, bool object, token *t) {
  const char *text = p->text.bytes;
  *t = (token){{text + at, 0}, text[at] != '_'};
  size_t end = 0;
  if (object && text[at] == '"') {
    end = scan_literal(p, at, t);
  } else {
    end = t->canonical ? scan_iri(p, at) : scan_label(text, at);
    t->spelling.length = end - at;
  }
  return end ? scan_spaces(text, end) : 0;
}

/* Perhaps a comment, and the line end. */
ALWAYS_INLINE size_t scan_line_end(const gp_fast_parser *p, size_t at) {
  const char *text = p->text.bytes;
  if (text[at] == '\n')
    return at + 1;
  at = scan_spaces(text, at);
  if (text[at] == '#')
    while (!gp_is_line_end(text[at]))
      at++;
  if (!gp_is_line_end(text[at]))
    return 0;
  return at + (gp_text_starts_with(rest_of(p, at), "\r\n") ? 2 : 1);
}

static void respell_literal(gp_buffer *out, gp_text literal) {
  size_t copied = 0;
  size_t at = 1;
  while (literal.bytes[at] != '"') {
    if (literal.bytes[at] != '\\') {
      at++;
      continue;
    }
    uint32_t code = 0;
    gp_buffer_add(out, literal.bytes + copied, at - copied);
    at += gp_read_escape(gp_text_after(literal, at), &code);
    gp_spell_character(out, code);
    copied = at;
  }
  const gp_text suffix = gp_text_after(literal, at + 1);
  const bool tagged = gp_text_starts_with(suffix, "@");
  gp_buffer_add(out, literal.bytes + copied, (tagged ? at + 1 : literal.length) - copied);
  if (tagged)
    gp_spell_language(out, gp_text_after(suffix, 1));
}

static gp_text respell(const gp_fast_parser *p, gp_text spelling) {
  p->scratch->length = 0;
  if (spelling.bytes[0] == '"') {
    respell_literal(p->scratch, spelling);
  } else {
    gp_buffer_add_string(p->scratch, p->document->label_prefix);
    gp_buffer_add(p->scratch, spelling.bytes + 2, spelling.length - 2);
  }
  return gp_buffer_text(p->scratch);
}

ALWAYS_INLINE uint32_t add_term(const gp_fast_parser *p, token t) {
  return gp_term_set_add(&p->batch->terms, t.canonical ? t.spelling : respell(p, t.spelling));
}

ALWAYS_INLINE uint32_t add_recent(const gp_fast_parser *p, gp_recent_term *recent, token t) {
  if (!gp_text_equal(recent->spelling, t.spelling))
    *recent = (gp_recent_term){t.spelling, add_term(p, t)};
  return recent->term;
}

/* Predicates differ mostly in their last bytes. Eight lie before the end of any, with a subject. */
static size_t predicate_slot(gp_text predicate) {
  uint64_t tail = 0;
  memcpy(&tail, predicate.bytes + predicate.length - sizeof tail, sizeof tail);
  return (tail + predicate.length) * 0x9E3779B97F4A7C15U >> (64 - GP_RECENT_BITS);
}

ALWAYS_INLINE size_t parse_statement(gp_fast_parser *p, size_t at) {
  const char *text = p->text.bytes;
  token subject;
  token predicate;
  token object;
  token graph = {0};
  at = scan_term(p, at, false, &subject);
  if (!at || text[at] != '<')
    return 0;
  at = scan_term(p, at, false, &predicate);
  if (!at || predicate.spelling.length < 5)
    return 0;
  at = scan_term(p, at, true, &object);
  if (at && text[at] != '.' && p->document->graphs)
    at = scan_term(p, at, false, &graph);
  at = at && text[at] == '.' ? scan_line_end(p, at + 1) : 0;
  if (!at)
    return 0;
  gp_quad quad;
  quad.subject = add_recent(p, &p->subject, subject);
  quad.predicate = add_recent(p, &p->predicates[predicate_slot(predicate.spelling)], predicate);
  quad.object = add_term(p, object);
  quad.graph = graph.spelling.bytes ? add_recent(p, &p->graph, graph) : GP_NONE;
  return gp_batch_add(p->batch, quad) ? at : 0;
}

size_t gp_parse_fast(gp_fast_parser *parser, size_t at) {
  const char *text = parser->text.bytes;
  while (at < parser->text.length) {
    const size_t first = text[at] == '<' ? at : scan_spaces(text, at);
    const size_t next = text[first] == '<' || text[first] == '_' ? parse_statement(parser, first)
                                                                 : scan_line_end(parser, first);
    if (!next)
      break;
    parser->batch->lines++;
    at = next;
  }
  return at;
}
