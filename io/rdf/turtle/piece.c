#include "io/rdf/turtle/piece.h"

#include "host/model/utf8.h"
#include "io/rdf/source/text.h"
#include "io/rdf/statements/skip.h"

typedef struct {
  gp_piece piece;
  size_t depth;
  char long_quote;
} scan;

static bool triple_quote(gp_text line, size_t at, char quote) {
  return at + 2 < line.length && line.bytes[at] == quote && line.bytes[at + 1] == quote &&
         line.bytes[at + 2] == quote;
}

static size_t long_string_end(scan *s, gp_text line, size_t at) {
  for (; at < line.length; at += line.bytes[at] == '\\' ? 2 : 1)
    if (triple_quote(line, at, s->long_quote)) {
      s->long_quote = 0;
      return at + 3;
    }
  return line.length;
}

/* A short string cannot go on in the next line, so a quote that has no partner opens none. */
static size_t string_end(scan *s, gp_text line, size_t begin) {
  const char quote = line.bytes[begin];
  if (triple_quote(line, begin, quote)) {
    s->long_quote = quote;
    return begin + 3;
  }
  for (size_t at = begin + 1; at < line.length; at += line.bytes[at] == '\\' ? 2 : 1)
    if (line.bytes[at] == quote)
      return at + 1;
  s->piece.stray_quote = true;
  return begin + 1;
}

static size_t iri_end(gp_text line, size_t at) {
  size_t end = at + 1;
  while (end < line.length && line.bytes[end] != '>' && line.bytes[end] != '<')
    end++;
  return end < line.length && line.bytes[end] == '>' ? end + 1 : at + 1;
}

static size_t token_end(scan *s, gp_text line, size_t at) {
  const char c = line.bytes[at];
  if (c == '"' || c == '\'')
    return string_end(s, line, at);
  if (c == '<')
    return iri_end(line, at);
  s->depth += c == '[' || c == '(';
  s->depth -= (c == ']' || c == ')') && s->depth > 0;
  s->piece.has_brackets |= c == '[';
  if (c == '@' || at == 0 || !(gp_is_alphanumeric(line.bytes[at - 1]) || line.bytes[at - 1] == ':'))
    s->piece.has_directive |= gp_starts_directive(gp_text_after(line, at));
  /* A misspelt directive is one all the same. */
  s->piece.has_directive |= c == '@' && !s->piece.started;
  return at + 1 + (c == '\\');
}

/* Goes through a line, up to a brace. Returns how far it came. */
static size_t scan_line(scan *s, gp_text line) {
  char last = 0;
  for (size_t at = 0; at < line.length && (s->long_quote || line.bytes[at] != '#');) {
    const char c = line.bytes[at];
    if (s->long_quote) {
      at = long_string_end(s, line, at);
    } else if (c == ' ' || c == '\t' || gp_is_line_end(c)) {
      at++;
    } else if (c == '{' || c == '}') {
      s->piece.closing = c;
      return at;
    } else {
      at = token_end(s, line, at);
      s->piece.started = true;
      last = c;
    }
  }
  s->piece.closing = last == '.' && s->depth == 0 ? '.' : 0;
  return line.length;
}

gp_piece gp_find_piece(gp_text text, size_t at, size_t *line_end) {
  scan s = {.piece = {.begin = at, .end = at}};
  while (s.piece.end < text.length && !s.piece.closing) {
    at = s.piece.end;
    if (*line_end <= at)
      *line_end = at + gp_first_line(gp_text_after(text, at)).length;
    s.piece.begin = s.piece.started ? s.piece.begin : at;
    s.piece.end = at + scan_line(&s, (gp_text){text.bytes + at, *line_end - at});
  }
  s.piece.open_bracket = s.depth > 0;
  return s.piece;
}
