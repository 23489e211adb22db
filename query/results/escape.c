#include "query/results/escape.h"

#include "host/model/spelling.h"
#include "host/model/utf8.h"

/* C0, DEL, C1, the line and paragraph separators, and Unicode's Bidi_Control. */
static bool is_control(uint32_t code) {
  return code < 0x20 || (code >= 0x7F && code <= 0x9F) || code == 0x061C || code == 0x200E ||
         code == 0x200F || (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
}

typedef signed char byte_vector __attribute__((vector_size(16)));

/* Whether there is only printable ASCII, and none of the five bytes. */
static inline bool is_plain(gp_text text, const char stops[5]) {
  byte_vector found = {0}, v;
  if (text.length < sizeof v) {
    bool plain = true;
    for (size_t i = 0; i < text.length; i++) {
      const char c = text.bytes[i];
      plain &= (c >= ' ') & ((unsigned char)c < 0x7F) & (c != stops[0]) & (c != stops[1]) &
               (c != stops[2]) & (c != stops[3]) & (c != stops[4]);
    }
    return plain;
  }
  for (size_t at = 0; at < text.length; at += sizeof v) {
    memcpy(&v, text.bytes + (at + sizeof v <= text.length ? at : text.length - sizeof v), sizeof v);
    found |= (v < ' ') | (v == 0x7F) | (v == (signed char)stops[0]) | (v == (signed char)stops[1]) |
             (v == (signed char)stops[2]) | (v == (signed char)stops[3]) |
             (v == (signed char)stops[4]);
  }
  uint64_t halves[2];
  memcpy(halves, &found, sizeof halves);
  return (halves[0] | halves[1]) == 0;
}

/* Takes a character off the text. Returns false at its end, or if it is malformed. */
static bool take(gp_results_out *out, gp_text *text, bool unescape, uint32_t *code) {
  if (text->length == 0)
    return false;
  const size_t length = unescape && *text->bytes == '\\'
                            ? gp_read_escape(*text, code)
                            : gp_utf8_decode(text->bytes, text->length, code);
  if (length == 0 || !gp_is_scalar(*code)) {
    gp_fail(out->buffer.ctx, GPART_BAD_INPUT,
            "the folder is damaged: a term of the answer is malformed; run gpart verify");
    return false;
  }
  *text = gp_text_after(*text, length);
  return true;
}

static void put_character(gp_results_out *out, uint32_t code) {
  char bytes[16];
  const size_t length = out->guarded && is_control(code)
                            ? (size_t)snprintf(bytes, sizeof bytes, "\\u%04X", code)
                            : gp_utf8_encode(code, bytes);
  gp_put_text(out, (gp_text){bytes, length});
}

void gp_put_guarded(gp_results_out *out, gp_text text) {
  if (is_plain(text, "\0\0\0\0")) {
    gp_put_text(out, text);
    return;
  }
  for (uint32_t code = 0; take(out, &text, false, &code);)
    put_character(out, code);
}

static bool needs_quotes(gp_results_out *out, gp_text text) {
  for (uint32_t code = 0; take(out, &text, true, &code);)
    if (code == ',' || code == '"' || code == '\n' || code == '\r')
      return true;
  return false;
}

void gp_put_csv(gp_results_out *out, gp_text text) {
  if (is_plain(text, "\\,\",,")) {
    gp_put_text(out, text);
    return;
  }
  const char *quote = needs_quotes(out, text) ? "\"" : "";
  gp_put_string(out, quote);
  for (uint32_t code = 0; take(out, &text, true, &code);)
    if (code == '"')
      gp_put_string(out, "\"\"");
    else
      put_character(out, code);
  gp_put_string(out, quote);
}

static bool fits_xml(uint32_t code) {
  return code < 0x20 ? code == '\t' || code == '\n' || code == '\r'
                     : code != 0xFFFE && code != 0xFFFF;
}

/* A parser would change raw tabs and line ends, so every control character is a reference. */
static void put_xml_character(gp_results_out *out, uint32_t code) {
  static const char marks[] = "&<>\"";
  static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;"};
  const char *mark = code < 0x80 ? memchr(marks, (int)code, sizeof marks - 1) : NULL;
  if (mark) {
    gp_put_string(out, entities[mark - marks]);
  } else if (is_control(code)) {
    char reference[16];
    snprintf(reference, sizeof reference, "&#x%X;", code);
    gp_put_string(out, reference);
  } else {
    put_character(out, code);
  }
}

void gp_put_xml(gp_results_out *out, gp_text text) {
  if (is_plain(text, "\\&<>\"")) {
    gp_put_text(out, text);
    return;
  }
  for (uint32_t code = 0; take(out, &text, true, &code);) {
    if (!fits_xml(code)) {
      gp_fail(out->buffer.ctx, GPART_BAD_INPUT,
              "the answer has the character U+%04X, which XML 1.0 cannot hold; use --format json "
              "or tsv",
              code);
      return;
    }
    put_xml_character(out, code);
  }
}
