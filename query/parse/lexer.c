#include "query/parse/lexer.h"

#include "host/model/spelling.h"
#include "host/model/utf8.h"
#include "query/algebra.h"

/* Each class of the characters of names includes those before it. */
typedef enum {
  LETTER,      /* PN_CHARS_BASE */
  FIRST,       /* with _ and the digits */
  IN_VARIABLE, /* with the combining marks */
  IN_NAME,     /* with the hyphen: PN_CHARS */
  OTHER
} name_class;

static char byte_at(const gp_lexer *lexer, size_t at) {
  return (char)(at < lexer->text.length ? lexer->text.bytes[at] : 0);
}

static bool is_among(char c, const char *set) {
  return c && strchr(set, c);
}

static name_class wide_class(uint32_t code) {
  static const uint32_t letters[][2] = {{0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},
                                        {0x370, 0x37D},   {0x37F, 0x1FFF},  {0x200C, 0x200D},
                                        {0x2070, 0x218F}, {0x2C00, 0x2FEF}, {0x3001, 0xD7FF},
                                        {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};
  for (size_t i = 0; i < sizeof letters / sizeof *letters; i++)
    if (code >= letters[i][0] && code <= letters[i][1])
      return LETTER;
  const bool mark =
      code == 0xB7 || (code >= 0x300 && code <= 0x36F) || code == 0x203F || code == 0x2040;
  return mark ? IN_VARIABLE : OTHER;
}

/* The length of the character at `at` if it is of the class, or else 0. */
static inline size_t character(const gp_lexer *lexer, size_t at, name_class class) {
  const char c = byte_at(lexer, at);
  if (gp_is_ascii(c))
    return gp_is_letter(c) || (class >= FIRST && (gp_is_digit(c) || c == '_')) ||
           (class >= IN_NAME && c == '-');
  uint32_t code = 0;
  const size_t length = gp_utf8_decode(lexer->text.bytes + at, lexer->text.length - at, &code);
  return wide_class(code) <= class ? length : 0;
}

/* The same for what only a local name may hold. */
static size_t local_character(const gp_lexer *lexer, size_t at) {
  const char c = byte_at(lexer, at), next = byte_at(lexer, at + 1);
  if (c == '%')
    return gp_is_hexadecimal(next) && gp_is_hexadecimal(byte_at(lexer, at + 2)) ? 3 : 0;
  if (c == '\\')
    return is_among(next, "_~.-!$&'()*+,;=/?#@%") ? 2 : 0;
  return c == ':';
}

/* A name may have full stops within it, but not at either end. */
static size_t name_end(const gp_lexer *lexer, size_t start, name_class first, bool local) {
  size_t end = start;
  for (size_t at = start;;) {
    size_t length = character(lexer, at, at == start ? first : IN_NAME);
    if (!length && local)
      length = local_character(lexer, at);
    if (length)
      end = at += length;
    else if (at > start && byte_at(lexer, at) == '.')
      at++;
    else
      return end;
  }
}

/* Ends the token, whose content leaves out `before` and `after` bytes. */
static bool found(gp_lexer *lexer, gp_token_kind kind, size_t end, size_t before, size_t after) {
  gp_token *token = &lexer->token;
  token->kind = kind;
  token->end = end;
  token->content =
      (gp_text){lexer->text.bytes + token->start + before, end - token->start - before - after};
  return true;
}

static bool scan_word(gp_lexer *lexer, size_t start) {
  if (!gp_is_letter(byte_at(lexer, start)))
    return false;
  char *word = lexer->token.word;
  size_t length = 0;
  for (char c; c = byte_at(lexer, start + length), gp_is_alphanumeric(c) || c == '_'; length++)
    if (length + 1 < sizeof lexer->token.word)
      word[length] = (char)(gp_is_letter(c) ? c & ~0x20 : c);
  if (length == 1)
    word[0] = byte_at(lexer, start); /* `a` is the one keyword whose case matters */
  return found(lexer, GP_TOKEN_WORD, start + length, 0, 0);
}

static bool scan_name(gp_lexer *lexer, size_t start) {
  if (start >= lexer->no_prefix_before) {
    const size_t colon = name_end(lexer, start, LETTER, false);
    if (byte_at(lexer, colon) == ':')
      return found(lexer, GP_TOKEN_PREFIXED_NAME, name_end(lexer, colon + 1, FIRST, true), 0, 0);
    lexer->no_prefix_before = colon;
  }
  return scan_word(lexer, start);
}

static bool scan_variable(gp_lexer *lexer, size_t start) {
  size_t end = start + 1;
  for (size_t length = character(lexer, end, FIRST); length;
       length = character(lexer, end, IN_VARIABLE))
    end += length;
  return end > start + 1 && found(lexer, GP_TOKEN_VARIABLE, end, 1, 0);
}

static bool scan_blank_node(gp_lexer *lexer, size_t start) {
  if (byte_at(lexer, start + 1) != ':')
    return false;
  const size_t end = name_end(lexer, start + 2, FIRST, false);
  return end > start + 2 && found(lexer, GP_TOKEN_BLANK_NODE, end, 2, 0);
}

static bool scan_iri(gp_lexer *lexer, size_t start) {
  size_t end = start + 1;
  for (unsigned char c; c = (unsigned char)byte_at(lexer, end), gp_plain_in_iri(c) || c >= 0x7F;)
    end++;
  return byte_at(lexer, end) == '>' && found(lexer, GP_TOKEN_IRI, end + 1, 1, 1);
}

static bool scan_language(gp_lexer *lexer, size_t start) {
  size_t end = start + 1;
  while (gp_is_letter(byte_at(lexer, end)))
    end++;
  if (end == start + 1)
    return false;
  while (byte_at(lexer, end) == '-' && gp_is_alphanumeric(byte_at(lexer, end + 1)))
    for (end++; gp_is_alphanumeric(byte_at(lexer, end));)
      end++;
  return found(lexer, GP_TOKEN_LANGUAGE, end, 1, 0);
}

static bool three_quotes(const gp_lexer *lexer, size_t at, char quote) {
  return byte_at(lexer, at) == quote && byte_at(lexer, at + 1) == quote &&
         byte_at(lexer, at + 2) == quote;
}

static bool scan_string(gp_lexer *lexer, size_t start) {
  const char quote = byte_at(lexer, start);
  const size_t quotes = three_quotes(lexer, start, quote) ? 3 : 1;
  for (size_t at = start + quotes; at < lexer->text.length; at++) {
    const char c = lexer->text.bytes[at];
    if (c == quote && (quotes == 1 || three_quotes(lexer, at, quote)))
      return found(lexer, GP_TOKEN_STRING, at + quotes, quotes, quotes);
    if (quotes == 1 && gp_is_line_end(c))
      break;
    if (c == '\\' && !is_among(byte_at(lexer, ++at), "tbnrf\\\"'")) {
      gp_lexer_fail(lexer, at - 1,
                    "expected an escape such as \\n or \\u00E9; a backslash is written \\\\");
      return true;
    }
  }
  gp_lexer_fail(lexer, start, "expected a closing quote for this string, found the end of the %s",
                quotes == 1 ? "line" : "query");
  return true;
}

static size_t digits_end(const gp_lexer *lexer, size_t at) {
  while (gp_is_digit(byte_at(lexer, at)))
    at++;
  return at;
}

static size_t exponent_end(const gp_lexer *lexer, size_t at) {
  if ((byte_at(lexer, at) | 0x20) != 'e')
    return at;
  const size_t digits = at + 1 + is_among(byte_at(lexer, at + 1), "+-");
  return gp_is_digit(byte_at(lexer, digits)) ? digits_end(lexer, digits) : at;
}

static bool scan_number(gp_lexer *lexer, size_t start) {
  const size_t digits = start + is_among(byte_at(lexer, start), "+-");
  const size_t point = digits_end(lexer, digits);
  const size_t fraction = byte_at(lexer, point) == '.' ? digits_end(lexer, point + 1) : point;
  const bool has_fraction = fraction > point + 1;
  if (point == digits && !has_fraction)
    return false;
  const size_t end = exponent_end(lexer, fraction);
  if (end > fraction)
    return found(lexer, GP_TOKEN_DOUBLE, end, 0, 0);
  return has_fraction ? found(lexer, GP_TOKEN_DECIMAL, fraction, 0, 0)
                      : found(lexer, GP_TOKEN_INTEGER, point, 0, 0);
}

/* Any other character is a symbol too, which the parser then finds unexpected. Counting brackets
 * here bounds all of the parser's recursion. */
static void scan_symbol(gp_lexer *lexer, size_t start) {
  const char c = byte_at(lexer, start), next = byte_at(lexer, start + 1);
  size_t length = 1;
  if ((next == '=' && is_among(c, "!<>")) || (next == c && is_among(c, "&|^")))
    length = 2;
  while ((byte_at(lexer, start + length) & 0xC0) == 0x80)
    length++;
  memcpy(lexer->token.word, lexer->text.bytes + start, length);
  found(lexer, GP_TOKEN_SYMBOL, start + length, 0, 0);
  if ((c == '(' || c == '[' || c == '{') && ++lexer->open_brackets > GP_MOST_NESTING)
    gp_lexer_fail(lexer, start, "brackets are nested more than %d deep", GP_MOST_NESTING);
  if ((c == ')' || c == ']' || c == '}') && lexer->open_brackets > 0)
    lexer->open_brackets--;
}

static bool scan_term(gp_lexer *lexer, size_t start) {
  const char c = byte_at(lexer, start);
  switch (c) {
  case '?':
  case '$':
    return scan_variable(lexer, start);
  case '<':
    return scan_iri(lexer, start);
  case '"':
  case '\'':
    return scan_string(lexer, start);
  case '_':
    return scan_blank_node(lexer, start);
  case '@':
    return scan_language(lexer, start);
  case '+':
  case '-':
  case '.':
    return scan_number(lexer, start);
  default:
    return gp_is_digit(c) ? scan_number(lexer, start) : scan_name(lexer, start);
  }
}

static size_t skip_space(const gp_lexer *lexer, size_t at) {
  for (bool in_comment = false; at < lexer->text.length; at++) {
    const char c = lexer->text.bytes[at];
    in_comment = c == '#' || (in_comment && !gp_is_line_end(c));
    if (!in_comment && c != ' ' && c != '\t' && !gp_is_line_end(c))
      break;
  }
  return at;
}

void gp_lexer_advance(gp_lexer *lexer) {
  const size_t start =
      gp_status(lexer->ctx) ? lexer->text.length : skip_space(lexer, lexer->token.end);
  lexer->token = (gp_token){.start = start, .end = start, .content = gp_text_of("")};
  if (start < lexer->text.length && !scan_term(lexer, start))
    scan_symbol(lexer, start);
}
