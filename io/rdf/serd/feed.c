#include "io/rdf/serd/feed.h"

#include "host/model/utf8.h"
#include "io/rdf/source/limits.h"
#include "io/rdf/source/text.h"

#include <stdarg.h>

#define TRIPLE_TERMS                                                                            \
  "RDF 1.2 triple terms (<< >>, {| |}, ~) are not supported; export the data as RDF 1.1, with " \
  "rdf:Statement reification"

static bool ends_line(gp_text text, size_t at) {
  return text.bytes[at] == '\n' ||
         (text.bytes[at] == '\r' && (at + 1 == text.length || text.bytes[at + 1] != '\n'));
}

void gp_feed_fail(gp_feed *feed, const char *format, ...) {
  gp_problem *problem = feed->problem;
  if (problem->cause[0])
    return;
  *problem = (gp_problem){.line = feed->lines + 1, .column = 1};
  /* What is inserted counts as the byte that follows it, if that starts a token. */
  const size_t handed = feed->at + (feed->insert && feed->at == feed->token && !feed->long_quote);
  for (size_t i = 0; i + 1 < handed; i++) {
    const bool new_line = ends_line(feed->text, i);
    problem->line += new_line;
    problem->column = new_line ? 1 : problem->column + ((feed->text.bytes[i] & 0xC0) != 0x80);
  }
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(problem->cause, sizeof problem->cause, format, arguments);
  va_end(arguments);
  feed->split = feed->end = feed->at;
  feed->insert = feed->suffix = NULL;
}

static void plan(gp_feed *f, size_t split, const char *insert, size_t end, const char *suffix) {
  f->split = split;
  f->insert = insert;
  f->end = end;
  f->suffix = suffix;
}

static void pass(gp_feed *f, size_t end) {
  plan(f, end, NULL, end, NULL);
}

static void refuse(gp_feed *f, size_t at, const char *cause) {
  f->at = at + 1;
  gp_feed_fail(f, "%s", cause);
}

static void plan_long_string(gp_feed *f) {
  const char *text = f->text.bytes;
  const char quote = f->long_quote;
  size_t at = f->at;
  while (at < f->text.length && text[at] != quote)
    at += text[at] == '\\' ? 2 : 1;
  f->long_bytes += at - f->at + 1;
  if (f->long_bytes > GP_MAX_LINE_BYTES) {
    refuse(f, f->at, "a string is longer than " GP_MAX_LINE_TEXT "; is its closing quote missing?");
  } else if (at >= f->text.length) {
    pass(f, f->text.length);
  } else if (text[at + 1] == quote && text[at + 2] == quote) {
    pass(f, at + 3);
    f->long_quote = 0;
  } else {
    plan(f, at, "\\", at + 1, NULL);
  }
}

static void plan_string(gp_feed *f) {
  const char *text = f->text.bytes;
  const char quote = text[f->at];
  size_t at = f->at + 1;
  if (text[at] == quote && text[at + 1] == quote) {
    f->long_quote = quote;
    f->long_bytes = 0;
    pass(f, at + 2);
    return;
  }
  while (text[at] != quote && !gp_is_line_end(text[at]))
    at += text[at] == '\\' && !gp_is_line_end(text[at + 1]) ? 2 : 1;
  if (text[at] == quote)
    pass(f, at + 1);
  else
    refuse(f, at, "the line ends within a string");
}

static void plan_iri(gp_feed *f) {
  const char *text = f->text.bytes;
  size_t at = f->at + 1;
  while (text[at] != '>' && text[at] != '<' && (unsigned char)text[at] > ' ')
    at++;
  /* No keyword starts with h, so most IRIs of Turtle are spared the mark. */
  const bool marked = !f->turtle || text[f->at + 1] != 'h';
  if (text[at] == '>')
    plan(f, f->at + 1, marked ? GP_IRI_MARK : NULL, at + 1, NULL);
  else if (text[f->at + 1] == '<')
    refuse(f, f->at, TRIPLE_TERMS);
  else if (text[at] == ' ')
    refuse(f, at, "a space in an IRI, where it must be written %20");
  else
    refuse(f, at,
           gp_is_line_end(text[at]) ? "the line ends within an IRI"
                                    : "a character that no IRI may hold");
}

static bool starts_label(char c) {
  return gp_is_alphanumeric(c) || c == '_' || !gp_is_ascii(c);
}

/* A name does not end with an unescaped dot. */
static size_t name_end(const char *text, size_t at, bool local) {
  for (size_t end = at;; at++) {
    const char c = text[at];
    if (local && c == '\\' && !gp_is_line_end(text[at + 1]))
      end = ++at + 1;
    else if (starts_label(c) || c == '-' || (local && (c == ':' || c == '%')))
      end = at + 1;
    else if (c != '.')
      return end;
  }
}

static void plan_label(gp_feed *f) {
  const char *text = f->text.bytes;
  if (text[f->at + 1] == ':' && starts_label(text[f->at + 2]))
    plan(f, f->at + 2, GP_NAME_MARK, name_end(text, f->at + 2, false), " ");
  else
    refuse(f, f->at, "an invalid blank node label");
}

/* A prefixed name or a keyword. */
static void plan_name(gp_feed *f) {
  const char *text = f->text.bytes;
  const size_t end = name_end(text, f->at, false);
  if (!f->turtle)
    refuse(f, f->at, "expected an <IRI>, a _:label, a \"string\" or the final dot");
  else if (text[end] != ':')
    plan(f, end, NULL, end, " ");
  else if (text[end + 1] == '.')
    plan(f, f->at, GP_NAME_MARK, end + 1, " ");
  else
    plan(f, f->at, GP_NAME_MARK, name_end(text, end + 1, true), " ");
}

static size_t digits_end(const char *text, size_t at) {
  while (gp_is_digit(text[at]))
    at++;
  return at;
}

static size_t exponent_end(const char *text, size_t at) {
  if (text[at] != 'e' && text[at] != 'E')
    return at;
  const size_t digits = at + 1 + (text[at + 1] == '+' || text[at + 1] == '-');
  return gp_is_digit(text[digits]) ? digits_end(text, digits) : at;
}

static void plan_number(gp_feed *f) {
  const char *text = f->text.bytes;
  const size_t digits = f->at + (text[f->at] == '+' || text[f->at] == '-');
  size_t at = digits_end(text, digits);
  if (text[at] == '.' &&
      (gp_is_digit(text[at + 1]) || (at > digits && exponent_end(text, at + 1) > at + 1)))
    at = digits_end(text, at + 1);
  f->last = '0';
  if (at == digits)
    refuse(f, at, "expected a digit");
  else
    plan(f, f->at, NULL, exponent_end(text, at), " ");
}

/* A language tag or a directive. */
static void plan_tag(gp_feed *f) {
  const char *text = f->text.bytes;
  size_t at = f->at + 1;
  while (gp_is_letter(text[at]))
    at++;
  while (text[at] == '-' && gp_is_alphanumeric(text[at + 1]))
    for (at++; gp_is_alphanumeric(text[at]);)
      at++;
  if (text[at] == '-' || (text[at] == '_' && text[at + 1] != ':'))
    refuse(f, at, "an invalid language tag");
  else
    plan(f, at, NULL, at, " ");
}

static void plan_punctuation(gp_feed *f, char c) {
  f->depth += c == '[' || c == '(';
  f->depth -= (c == ']' || c == ')') && f->depth > 0;
  if ((unsigned char)c < ' ')
    refuse(f, f->at, "a control character outside a string");
  else if (f->turtle && (c == '~' || (c == '{' && f->text.bytes[f->at + 1] == '|')))
    refuse(f, f->at, TRIPLE_TERMS);
  else if (c == '^' && f->text.bytes[f->at + 1] == '^')
    pass(f, f->at + 2);
  else if (!f->turtle && c != '.')
    plan_name(f);
  else if (c == '^' || c == '=')
    refuse(f, f->at, "a lone ^ or an =, which only Notation3 has");
  else if (f->depth > GP_MAX_NESTING)
    refuse(f, f->at, "[ ] and ( ) are nested more than 1000 deep");
  else
    pass(f, f->at + 1);
}

static void plan_token(gp_feed *f) {
  const char c = f->text.bytes[f->at];
  const bool iri_is_due = !f->turtle && (!f->last || f->last == '.' || f->last == '^');
  /* serd's words for this depend on the statement before, which another thread may have read. */
  const bool stray_dot = f->turtle && c == '.' && strchr(".{}", f->last);
  f->last = c;
  if (stray_dot)
    refuse(f, f->at, "a dot that ends no statement");
  else if (c == '<')
    plan_iri(f);
  else if (iri_is_due && (c == '"' || c == '.' || c == '^'))
    refuse(f, f->at, "expected an <IRI>");
  else if (c == '"' || (c == '\'' && f->turtle))
    plan_string(f);
  else if (c == '_')
    plan_label(f);
  else if (c == '@')
    plan_tag(f);
  else if (gp_is_letter(c) || c == ':' || !gp_is_ascii(c))
    plan_name(f);
  else if (f->turtle && (gp_is_digit(c) || c == '+' || c == '-' ||
                         (c == '.' && gp_is_digit(f->text.bytes[f->at + 1]))))
    plan_number(f);
  else
    plan_punctuation(f, c);
}

/* Space, comments, and the byte-order marks that `cat` leaves at the start of a line. */
static size_t space_end(gp_text text, size_t at) {
  while (at < text.length) {
    const char c = text.bytes[at];
    if (c == ' ' || c == '\t' || gp_is_line_end(c))
      at++;
    else if (c == '#')
      while (!gp_is_line_end(text.bytes[at]))
        at++;
    else if ((at == 0 || gp_is_line_end(text.bytes[at - 1])) &&
             gp_text_starts_with(gp_text_after(text, at), GP_BYTE_ORDER_MARK))
      at += strlen(GP_BYTE_ORDER_MARK);
    else
      break;
  }
  return at;
}

static bool follows_string(const gp_feed *f) {
  return f->last == '"' || f->last == '\'';
}

/* One space stands for all, and none where the grammar allows it but serd does not. */
static void plan_space(gp_feed *f, size_t end) {
  const bool joined = f->last == '^' || (follows_string(f) && end < f->text.length &&
                                         (f->text.bytes[end] == '^' || f->text.bytes[end] == '@'));
  /* serd then stands at the first space, which is where it finds fault with the token before. */
  plan(f, f->at, NULL, f->at, joined || f->spaced ? NULL : " ");
  f->spaced = true;
  f->resume = end;
  f->at++;
}

/* What stands for the space after a string depends on the next token. */
static bool look_further(gp_feed *f) {
  const size_t kept = gp_line_start(f->text, f->at);
  const uint64_t lines = gp_count_lines((gp_text){f->text.bytes, kept});
  if (!f->extend(f->user, &f->text, kept))
    return false;
  f->lines += lines;
  f->split = f->end = f->resume = f->at -= kept;
  return true;
}

static void next_text(gp_feed *f) {
  const uint64_t lines = f->refill && f->text.length > 0 ? gp_count_lines(f->text) : 0;
  f->ended = !f->refill || !f->refill(f->user, &f->text);
  if (!f->ended) {
    f->lines += lines;
    f->at = f->split = f->end = f->resume = 0;
  }
}

static void plan_next(gp_feed *f) {
  f->at = f->at > f->resume ? f->at : f->resume;
  if (f->at == f->text.length) {
    next_text(f);
    return;
  }
  const size_t begin = f->at;
  const size_t token = f->long_quote ? begin : space_end(f->text, begin);
  if (token > begin) {
    if (token < f->text.length || !f->extend || !follows_string(f) || !look_further(f))
      plan_space(f, token);
    return;
  }
  f->spaced = false;
  f->token = begin;
  if (f->long_quote)
    plan_long_string(f);
  else
    plan_token(f);
  const size_t valid = begin + gp_utf8_valid_length(f->text.bytes + begin, f->end - begin);
  if (valid < f->end)
    refuse(
        f, valid,
        "invalid UTF-8; if the file is in Latin-1 or Windows-1252, give --encoding windows-1252");
}

/* Kept out of line, so that the usual byte costs its caller no stack frame. */
__attribute__((noinline)) static size_t read_planned(gp_feed *f, void *byte) {
  for (;; plan_next(f)) {
    const bool inserting = f->at >= f->split && f->insert && *f->insert;
    if (f->at >= f->split && !inserting)
      f->split = f->end;
    if (inserting || f->at < f->end) {
      *(char *)byte = *(inserting ? f->insert++ : &f->text.bytes[f->at++]);
      return 1;
    }
    if (f->suffix && *f->suffix) {
      *(char *)byte = *f->suffix++;
      return 1;
    }
    if (f->ended || f->problem->cause[0]) {
      *(char *)byte = '\0';
      return 0;
    }
  }
}

size_t gp_feed_read(void *byte, size_t size, size_t count, void *stream) {
  (void)size;
  (void)count;
  gp_feed *f = stream;
  if (f->at >= f->split)
    return read_planned(f, byte);
  *(char *)byte = f->text.bytes[f->at++];
  return 1;
}
