#include "io/rdf/turtle/terms.h"

#include "host/model/iri.h"
#include "host/model/spelling.h"

#define OF_TYPE(name) "\"^^<" GP_XSD_NAMESPACE name ">"

void gp_term_scanner_init(gp_term_scanner *scanner, gp_serd_parser *serd) {
  gpart_context *ctx = serd->term.ctx;
  *scanner = (gp_term_scanner){.serd = serd, .spelt.ctx = ctx, .iri.ctx = ctx, .starts.ctx = ctx};
}

void gp_term_scanner_free(gp_term_scanner *scanner) {
  gp_buffer_free(&scanner->spelt);
  gp_buffer_free(&scanner->iri);
  gp_buffer_free(&scanner->starts);
}

void gp_forget_prefixes(gp_term_scanner *scanner) {
  memset(scanner->known, 0, sizeof scanner->known);
  scanner->starts.length = 0;
}

/* Letters, digits, _ and -, as bits by byte. */
static inline bool is_name_byte(char c) {
  static const uint64_t bits[4] = {0x03FF200000000000, 0x07FFFFFE87FFFFFE};
  return bits[(unsigned char)c / 64] >> ((unsigned char)c % 64) & 1;
}

bool gp_ends_token(const char *text) {
  const char c = text[text[0] == '.'];
  return c == ' ' || c == '\n' || c == ';' || c == ',' || c == '\t' || c == '\r' || c == ']' ||
         c == ')' || c == '}' || c == '{';
}

static size_t after_character(const gp_term_scanner *s, size_t at, uint32_t *code) {
  const size_t length = gp_is_ascii(s->text.bytes[at])
                            ? 0
                            : gp_utf8_decode(s->text.bytes + at, s->text.length - at, code);
  return length ? at + length : 0;
}

/* Most of the grammar's PN_CHARS_BASE beyond ASCII. */
static bool is_name_letter(uint32_t c) {
  return (c >= 0xC0 && c <= 0x2FF && c != 0xD7 && c != 0xF7) ||
         (c >= 0x370 && c <= 0x1FFF && c != 0x37E) || (c >= 0x3001 && c <= 0xD7FF);
}

static void add_range(gp_term_scanner *s, size_t begin, size_t end) {
  gp_buffer_add(&s->spelt, s->text.bytes + begin, end - begin);
}

/* Where an <IRI> without escapes ends. */
static size_t reference_end(const gp_term_scanner *s, size_t at) {
  uint32_t code = 0;
  for (at++; at; at = after_character(s, at, &code)) {
    at = gp_next_mark(s->marks, GP_IN_IRI, at);
    if (s->text.bytes[at] == '>')
      return at + 1;
  }
  return 0;
}

static bool is_absolute(const gp_term_scanner *s, size_t begin, size_t end) {
  return gp_iri_scheme_length((gp_text){s->text.bytes + begin + 1, end - begin - 2}) > 0;
}

static size_t add_reference(gp_term_scanner *s, size_t at) {
  const size_t end = reference_end(s, at);
  if (end && is_absolute(s, at, end)) {
    add_range(s, at, end);
  } else if (end) {
    s->iri.length = 0;
    gp_iri_resolve(&s->iri, gp_serd_base(s->serd), (gp_text){s->text.bytes + at + 1, end - at - 2});
    return gp_spell_iri(&s->spelt, gp_buffer_text(&s->iri)) ? end : 0;
  }
  return end;
}

static bool learn_prefix(gp_term_scanner *s, gp_text prefix, struct gp_known_prefix *known) {
  enum { MOST_BYTES = 1 << 16 }; /* prefixes that share a slot are learnt again and again */
  if (s->starts.length > MOST_BYTES)
    gp_forget_prefixes(s);
  gp_text start;
  const size_t offset = s->starts.length;
  if (!gp_serd_namespace(s->serd, (gp_text){prefix.bytes, prefix.length - 1}, &start) ||
      !gp_spell_iri(&s->starts, start) || gp_status(s->starts.ctx))
    return false;
  *known = (struct gp_known_prefix){prefix, offset, s->starts.length - offset - 1};
  return true;
}

static size_t add_prefix(gp_term_scanner *s, size_t begin) {
  const char *text = s->text.bytes;
  uint32_t hash = 0;
  size_t at = begin;
  for (; is_name_byte(text[at]) || (text[at] == '.' && is_name_byte(text[at + 1])); at++)
    hash = hash * 31 + (unsigned char)text[at];
  if (text[at] != ':' || (at > begin && !gp_is_letter(text[begin])))
    return 0;
  const gp_text prefix = {text + begin, ++at - begin};
  struct gp_known_prefix *known =
      &s->known[hash * 0x9E3779B1U / (UINT32_MAX / GP_KNOWN_PREFIXES + 1)];
  if (!gp_text_equal(known->prefix, prefix) && !learn_prefix(s, prefix, known))
    return 0;
  gp_buffer_add(&s->spelt, s->starts.bytes + known->offset, known->length);
  return at;
}

/* One character of a local name that is no name byte and no escape, or else nothing. */
static size_t after_rarer_character(const gp_term_scanner *s, size_t at) {
  const char *text = s->text.bytes;
  uint32_t code = 0;
  if (text[at] == ':' || (text[at] == '.' && !gp_ends_token(text + at)))
    return at + 1;
  if (text[at] == '%' && gp_is_hexadecimal(text[at + 1]) && gp_is_hexadecimal(text[at + 2]))
    return at + 3;
  const size_t end = after_character(s, at, &code);
  return end && is_name_letter(code) ? end : at;
}

static size_t add_local_name(gp_term_scanner *s, size_t at) {
  const char *text = s->text.bytes;
  size_t copied = at;
  if (text[at] == '-' || text[at] == '.')
    return 0;
  for (size_t before = 0; before != at;) {
    while (is_name_byte(text[at]))
      at++;
    before = at;
    if (text[at] == ' ' || text[at] == '\n')
      break;
    if (text[at] == '\\' && text[at + 1] && strchr("_~.-!$&'()*+,;=/?#@%", text[at + 1])) {
      add_range(s, copied, at);
      copied = at + 1;
      at += 2;
    } else {
      at = after_rarer_character(s, at);
    }
  }
  /* serd has its own view of a name that ends with an escaped dot. */
  if (text[at - 1] == '.' || !gp_ends_token(text + at))
    return 0;
  add_range(s, copied, at);
  gp_buffer_add(&s->spelt, ">", 1);
  return at;
}

static size_t add_iri(gp_term_scanner *s, size_t at) {
  if (s->text.bytes[at] == '<')
    return add_reference(s, at);
  at = add_prefix(s, at);
  return at ? add_local_name(s, at) : 0;
}

static size_t spelt(gp_term_scanner *s, size_t end) {
  s->spelling = gp_buffer_text(&s->spelt);
  return end;
}

static size_t as_it_stands(gp_term_scanner *s, size_t begin, size_t end) {
  s->spelling = (gp_text){s->text.bytes + begin, end - begin};
  return end;
}

size_t gp_scan_iri(gp_term_scanner *s, size_t at) {
  const size_t end = s->text.bytes[at] == '<' ? reference_end(s, at) : 0;
  if (end && is_absolute(s, at, end))
    return as_it_stands(s, at, end);
  s->spelt.length = 0;
  return spelt(s, add_iri(s, at));
}

size_t gp_scan_node(gp_term_scanner *s, size_t at) {
  const char *text = s->text.bytes;
  if (text[at] != '_')
    return gp_scan_iri(s, at);
  if (text[at + 1] != ':' || !is_name_byte(text[at + 2]) || text[at + 2] == '-')
    return 0;
  size_t end = at + 3;
  while (is_name_byte(text[end]) || (text[end] == '.' && is_name_byte(text[end + 1])))
    end++;
  s->spelt.length = 0;
  gp_buffer_add_string(&s->spelt, s->serd->document->label_prefix);
  add_range(s, at + 2, end);
  return gp_ends_token(text + end) ? spelt(s, end) : 0;
}

/* The next byte of a string that may not stand for itself. */
static size_t next_in_string(const gp_term_scanner *s, size_t at, char quote) {
  if (quote == '"')
    return gp_next_mark(s->marks, GP_IN_STRING, at);
  while (gp_plain_in_string((unsigned char)s->text.bytes[at]) && s->text.bytes[at] != quote)
    at++;
  return at;
}

/* Reads a byte that is not plain, or an escape. */
static size_t after_special(const gp_term_scanner *s, size_t at, bool is_long, uint32_t *code) {
  const char c = s->text.bytes[at];
  if (c == '\\') {
    const size_t length = gp_read_escape(gp_text_after(s->text, at), code);
    return length && gp_is_scalar(*code) ? at + length : 0;
  }
  *code = (unsigned char)c;
  const bool allowed = c == '\t' || c == '"' || c == '\'' || (is_long && gp_is_line_end(c));
  return allowed && at + 1 < s->text.length ? at + 1 : 0;
}

/* Adds the string but for its closing quote. */
static size_t add_string(gp_term_scanner *s, size_t at) {
  const char *text = s->text.bytes, quote = text[at];
  const bool is_long = text[at + 1] == quote && text[at + 2] == quote;
  gp_buffer_add(&s->spelt, "\"", 1);
  size_t copied = at += is_long ? 3 : 1;
  while (at) {
    uint32_t code = 0;
    at = next_in_string(s, at, quote);
    if (!gp_is_ascii(text[at])) {
      at = after_character(s, at, &code);
      continue;
    }
    add_range(s, copied, at);
    if (text[at] == quote && (!is_long || (text[at + 1] == quote && text[at + 2] == quote)))
      return at + (is_long ? 3 : 1);
    copied = at = after_special(s, at, is_long, &code);
    if (at)
      gp_spell_character(&s->spelt, code);
  }
  return 0;
}

static size_t add_language(gp_term_scanner *s, size_t begin) {
  const char *text = s->text.bytes;
  size_t at = begin;
  while (gp_is_letter(text[at]))
    at++;
  if (at == begin)
    return 0;
  while (text[at] == '-' && gp_is_alphanumeric(text[at + 1]))
    for (at++; gp_is_alphanumeric(text[at]);)
      at++;
  gp_spell_language(&s->spelt, (gp_text){text + begin, at - begin});
  return gp_ends_token(text + at) ? at : 0;
}

static size_t add_datatype(gp_term_scanner *s, size_t at) {
  const size_t length = s->spelt.length;
  gp_buffer_add(&s->spelt, "^^", 2);
  at = add_iri(s, at);
  if (gp_text_equal(gp_text_after(gp_buffer_text(&s->spelt), length),
                    gp_text_of("^^" GP_XSD_STRING)))
    s->spelt.length = length;
  return at;
}

static size_t add_quoted(gp_term_scanner *s, size_t at) {
  const char *text = s->text.bytes;
  at = add_string(s, at);
  gp_buffer_add(&s->spelt, "\"", 1);
  if (at && text[at] == '@')
    return add_language(s, at + 1);
  return at && text[at] == '^' && text[at + 1] == '^' ? add_datatype(s, at + 2) : at;
}

static size_t after_digits(const char *text, size_t begin) {
  size_t at = begin;
  while (gp_is_digit(text[at]))
    at++;
  return at > begin ? at : 0;
}

static size_t add_bare(gp_term_scanner *s, size_t begin, size_t end, const char *ending) {
  if (!end || !gp_ends_token(s->text.bytes + end))
    return 0;
  gp_buffer_add(&s->spelt, "\"", 1);
  add_range(s, begin, end);
  gp_buffer_add_string(&s->spelt, ending);
  return end;
}

static size_t add_number(gp_term_scanner *s, size_t begin) {
  const char *text = s->text.bytes, *ending = OF_TYPE("integer");
  size_t at = after_digits(text, begin + !gp_is_digit(text[begin]));
  if (at && text[at] == '.' && gp_is_digit(text[at + 1])) {
    at = after_digits(text, at + 1);
    ending = OF_TYPE("decimal");
  }
  if (at && (text[at] == 'e' || text[at] == 'E')) {
    at = after_digits(text, at + 1 + (text[at + 1] == '+' || text[at + 1] == '-'));
    ending = OF_TYPE("double");
  }
  return add_bare(s, begin, at, ending);
}

size_t gp_scan_object(gp_term_scanner *s, size_t at) {
  const gp_text rest = gp_text_after(s->text, at);
  const char c = rest.bytes[0];
  if (c == '"' && rest.bytes[1] != '"') {
    const size_t close = gp_next_mark(s->marks, GP_IN_STRING, at + 1);
    const char *after = s->text.bytes + close;
    if (after[0] == '"' && after[1] != '@' && after[1] != '^')
      return as_it_stands(s, at, close + 1);
  }
  s->spelt.length = 0;
  if (c == '"' || c == '\'')
    return spelt(s, add_quoted(s, at));
  if (gp_is_digit(c) || c == '-' || c == '+')
    return spelt(s, add_number(s, at));
  const size_t word = gp_text_starts_with(rest, "true")    ? 4
                      : gp_text_starts_with(rest, "false") ? 5
                                                           : 0;
  if (word && gp_ends_token(rest.bytes + word))
    return spelt(s, add_bare(s, at, at + word, OF_TYPE("boolean")));
  return gp_scan_node(s, at);
}
