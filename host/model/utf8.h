/* UTF-8, and the classes of ASCII, which unlike <ctype.h> do not follow the locale. */
#ifndef GPART_HOST_MODEL_UTF8_H
#define GPART_HOST_MODEL_UTF8_H

#include "host/runtime/basics.h"

#include <stddef.h>

static inline bool gp_is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline bool gp_is_digit(char c) {
  return c >= '0' && c <= '9';
}

static inline bool gp_is_hexadecimal(char c) {
  return gp_is_digit(c) || (gp_is_letter(c) && (c | 0x20) <= 'f');
}

static inline bool gp_is_alphanumeric(char c) {
  return gp_is_letter(c) || gp_is_digit(c);
}

static inline bool gp_is_ascii(char c) {
  return (unsigned char)c < 0x80;
}

static inline bool gp_is_line_end(char c) {
  return c == '\n' || c == '\r';
}

/* Whether a code point is a Unicode scalar value, the only kind that UTF-8 can hold. */
static inline bool gp_is_scalar(uint32_t code) {
  return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF);
}

/* Reads one character from `available` > 0 bytes. Returns its length, or 0 if it is cut short,
 * overlong, or no scalar value. */
size_t gp_utf8_decode(const char *bytes, size_t available, uint32_t *code);
/* Writes a scalar value, and returns its length. */
size_t gp_utf8_encode(uint32_t code, char bytes[4]);
/* The length of the longest valid start of the bytes. */
size_t gp_utf8_valid_length(const char *bytes, size_t length);

#endif
