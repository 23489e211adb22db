/* A view of bytes that belong to someone else. */
#ifndef GPART_HOST_CONTAINERS_TEXT_H
#define GPART_HOST_CONTAINERS_TEXT_H

#include "host/runtime/basics.h"

#include <string.h>

typedef struct {
  const char *bytes; /* not terminated */
  size_t length;
} gp_text;

static inline gp_text gp_text_of(const char *string) {
  return (gp_text){string, strlen(string)};
}

/* Terms are short and differ mostly at their ends. Comparisons of a fixed size are inlined. */
static inline bool gp_text_equal(gp_text a, gp_text b) {
  enum { STEP = 16 };
  if (a.length != b.length)
    return false;
  if (a.length < STEP)
    return memcmp(a.bytes, b.bytes, a.length) == 0;
  for (size_t end = a.length; end > STEP; end -= STEP)
    if (memcmp(a.bytes + end - STEP, b.bytes + end - STEP, STEP) != 0)
      return false;
  return memcmp(a.bytes, b.bytes, STEP) == 0;
}

static inline bool gp_text_starts_with(gp_text text, const char *start) {
  return text.length >= strlen(start) && memcmp(text.bytes, start, strlen(start)) == 0;
}

/* The text without its first `count` bytes, which it must have. */
static inline gp_text gp_text_after(gp_text text, size_t count) {
  GP_ASSERT(count <= text.length);
  return (gp_text){text.bytes + count, text.length - count};
}

#endif
