/* The text of a query: its encoding, its \u escapes, and lines and columns in it. */
#include "host/model/spelling.h"
#include "host/model/utf8.h"
#include "io/file/quote.h"
#include "io/rdf/source/text.h"
#include "query/algebra.h"
#include "query/parse/lexer.h"

#include <stdarg.h>

enum { MOST_QUOTED_BYTES = 60 };

/* What the start of some source stands for. */
typedef struct {
  size_t taken, length; /* the second is 0 for an escape that is no character */
  char bytes[4];
} piece;

static size_t read_code_point(gp_text text, uint32_t *code) {
  size_t length = gp_read_escape(text, code);
  uint32_t low = 0;
  if (length > 2 && *code >> 10 == 0xD800 >> 10) {
    const size_t more = gp_read_escape(gp_text_after(text, length), &low);
    if (more && low >> 10 == 0xDC00 >> 10) {
      *code = 0x10000 + ((*code & 0x3FF) << 10 | (low & 0x3FF));
      length += more;
    }
  }
  return length;
}

/* A \u escape may stand anywhere (section 19.2). One for a quote, a backslash or a line end becomes
 * the string escape, since whoever writes it means the character and not the end of the string. */
static piece next_piece(gp_text text) {
  static const char special[] = "\"'\\\n\r", letters[] = "\"'\\nr";
  uint32_t code = 0;
  piece next = {.taken = read_code_point(text, &code)};
  if (next.taken == 0)
    return (piece){1, 1, {text.bytes[0]}};
  if (next.taken == 2)
    return (piece){2, 2, {'\\', text.bytes[1]}};
  const char *found = code && code < 0x80 ? strchr(special, (int)code) : NULL;
  if (found)
    return (piece){next.taken, 2, {'\\', letters[found - special]}};
  next.length = gp_is_scalar(code) ? gp_utf8_encode(code, next.bytes) : 0;
  return next;
}

static void replace_escapes(gp_lexer *lexer) {
  gp_buffer *out = &lexer->decoded;
  if (!gp_buffer_reserve(out, lexer->source.length))
    return;
  for (gp_text rest = lexer->source; rest.length;) {
    const piece next = next_piece(rest);
    if (next.length == 0) {
      gp_lexer_fail(lexer, out->length, "%.*s is not a character", (int)next.taken, rest.bytes);
      break;
    }
    gp_buffer_add(out, next.bytes, next.length);
    rest = gp_text_after(rest, next.taken);
  }
  lexer->text = gp_buffer_text(out);
}

void gp_lexer_open(gp_lexer *lexer, gpart_context *ctx, gp_text source, const char *name) {
  if (source.length > GP_MOST_QUERY_BYTES)
    gp_fail(ctx, GPART_BAD_INPUT, "%s: the query is longer than %d MiB", name,
            GP_MOST_QUERY_BYTES >> 20);
  if (source.length == 0 || gp_status(ctx))
    source = gp_text_of("");
  source = gp_after_byte_order_mark(source);
  *lexer = (gp_lexer){ctx, name, source, source, .decoded.ctx = ctx};
  const size_t valid = gp_utf8_valid_length(source.bytes, source.length);
  if (valid < source.length)
    gp_lexer_fail(lexer, valid,
                  "expected UTF-8, found the byte 0x%02X; save the query as UTF-8, or give gpart "
                  "query a Latin-1 file with --encoding windows-1252",
                  (unsigned char)source.bytes[valid]);
  else if (memchr(source.bytes, '\\', source.length))
    replace_escapes(lexer);
  gp_lexer_advance(lexer);
}

void gp_lexer_close(gp_lexer *lexer) {
  gp_buffer_free(&lexer->decoded);
}

static size_t source_offset(const gp_lexer *lexer, size_t offset) {
  if (!lexer->decoded.bytes)
    return offset;
  size_t taken = 0;
  for (size_t made = 0; made < offset && taken < lexer->source.length;) {
    const piece next = next_piece(gp_text_after(lexer->source, taken));
    taken += next.taken;
    made += next.length;
  }
  return taken;
}

static void locate(const gp_lexer *lexer, size_t offset, size_t *line, size_t *column) {
  const char *bytes = lexer->source.bytes;
  const size_t end = source_offset(lexer, offset);
  *line = *column = 1;
  for (size_t i = 0; i < end; i++)
    if (gp_is_line_end(bytes[i])) {
      *line += !(i > 0 && bytes[i] == '\n' && bytes[i - 1] == '\r');
      *column = 1;
    } else {
      *column += (bytes[i] & 0xC0) != 0x80;
    }
}

void gp_lexer_fail(gp_lexer *lexer, size_t offset, const char *format, ...) {
  if (!gp_status(lexer->ctx)) {
    char message[GP_MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    size_t line = 0, column = 0;
    locate(lexer, offset, &line, &column);
    gp_fail(lexer->ctx, GPART_BAD_INPUT, "%s:%zu:%zu: %s", lexer->name, line, column, message);
  }
  lexer->token = (gp_token){.content = gp_text_of("")};
}

void gp_lexer_expected(gp_lexer *lexer, const char *expected) {
  const gp_token *token = &lexer->token;
  if (token->kind == GP_TOKEN_END) {
    gp_lexer_fail(lexer, token->start, "expected %s, found the end of the query", expected);
    return;
  }
  gp_text found = {lexer->text.bytes + token->start, token->end - token->start};
  const bool cut = found.length > MOST_QUOTED_BYTES;
  if (cut)
    found.length = gp_utf8_valid_length(found.bytes, MOST_QUOTED_BYTES);
  gp_lexer_fail(lexer, token->start, "expected %s, found '%s%s'", expected,
                gp_quote_text(found).text, cut ? "..." : "");
}
