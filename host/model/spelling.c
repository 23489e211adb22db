#include "host/model/spelling.h"

#include "host/model/utf8.h"

/* The last pair is read but never written. */
static const char escaped[] = "\b\t\n\f\r\"\\'";
static const char escape_letters[] = "btnfr\"\\'";
enum { WRITTEN_ESCAPES = 7, READ_ESCAPES = 8 };

static void add_character(gp_buffer *out, uint32_t code) {
  char bytes[8];
  const bool by_number = code < 0x80;
  const size_t length = by_number ? (size_t)snprintf(bytes, sizeof bytes, "\\u%04X", code)
                                  : gp_utf8_encode(code, bytes);
  gp_buffer_add(out, bytes, length);
}

void gp_spell_character(gp_buffer *out, uint32_t code) {
  const char *found = code < 0x80 ? memchr(escaped, (int)code, WRITTEN_ESCAPES) : NULL;
  if (found)
    gp_buffer_add(out, (char[]){'\\', escape_letters[found - escaped]}, 2);
  else if (code < 0x80 && gp_plain_in_string((unsigned char)code))
    gp_buffer_add(out, (char[]){(char)code}, 1);
  else
    add_character(out, code);
}

static size_t decode(gp_text text, uint32_t *code) {
  const unsigned char *b = (const unsigned char *)text.bytes;
  if (text.length < 6 || b[0] != 0xED || b[1] >> 4 != 0xA || b[3] != 0xED || b[4] >> 4 != 0xB)
    return gp_utf8_decode(text.bytes, text.length, code);
  *code =
      0x10000 + ((b[1] & 0xFU) << 16 | (b[2] & 0x3FU) << 10 | (b[4] & 0xFU) << 6 | (b[5] & 0x3FU));
  return 6;
}

static size_t plain_length(gp_text text, bool iri) {
  const unsigned char *bytes = (const unsigned char *)text.bytes;
  /* Most terms are plain throughout, which a loop without an exit finds out faster. */
  unsigned char plain = text.length <= 256;
  if (plain && iri)
    for (size_t i = 0; i < text.length; i++)
      plain &= gp_plain_in_iri(bytes[i]);
  if (plain && iri)
    return text.length;
  size_t length = 0;
  while (length < text.length &&
         (iri ? gp_plain_in_iri(bytes[length]) : gp_plain_in_string(bytes[length])))
    length++;
  return length;
}

static bool spell(gp_buffer *out, gp_text text, bool iri) {
  gp_buffer_add(out, iri ? "<" : "\"", 1);
  for (;;) {
    const size_t plain = plain_length(text, iri);
    gp_buffer_add(out, text.bytes, plain);
    text = gp_text_after(text, plain);
    if (text.length == 0)
      break;
    uint32_t code = 0;
    const size_t length = decode(text, &code);
    if (length == 0)
      return false;
    if (iri)
      add_character(out, code);
    else
      gp_spell_character(out, code);
    text = gp_text_after(text, length);
  }
  gp_buffer_add(out, iri ? ">" : "\"", 1);
  return true;
}

bool gp_spell_iri(gp_buffer *out, gp_text iri) {
  return spell(out, iri, true);
}

bool gp_spell_string(gp_buffer *out, gp_text lexical) {
  return spell(out, lexical, false);
}

void gp_spell_language(gp_buffer *out, gp_text tag) {
  if (!gp_buffer_reserve(out, tag.length + 1))
    return;
  out->bytes[out->length++] = '@';
  for (size_t i = 0; i < tag.length; i++)
    out->bytes[out->length++] = (char)(tag.bytes[i] | (gp_is_letter(tag.bytes[i]) ? 0x20 : 0));
}

bool gp_spell_datatype(gp_buffer *out, gp_text iri) {
  if (gp_text_equal(iri, (gp_text){&GP_XSD_STRING[1], strlen(GP_XSD_STRING) - 2}))
    return true;
  gp_buffer_add(out, "^^", 2);
  return gp_spell_iri(out, iri);
}

size_t gp_read_escape(gp_text text, uint32_t *code) {
  if (text.length < 2 || text.bytes[0] != '\\')
    return 0;
  const char kind = text.bytes[1];
  const char *found = memchr(escape_letters, kind, READ_ESCAPES);
  *code = found ? (unsigned char)escaped[found - escape_letters] : 0;
  if (found)
    return 2;
  const size_t length = kind == 'u' ? 6 : 10;
  if ((kind != 'u' && kind != 'U') || text.length < length)
    return 0;
  for (size_t i = 2; i < length; i++) {
    const char c = text.bytes[i];
    if (!gp_is_digit(c) && !(gp_is_letter(c) && (c | 0x20) <= 'f'))
      return 0;
    *code = *code << 4 | (uint32_t)(gp_is_digit(c) ? c - '0' : (c | 0x20) - 'a' + 10);
  }
  return length;
}
