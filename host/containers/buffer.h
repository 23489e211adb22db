/* A growing string of bytes. Start one with `gp_buffer buffer = {.ctx = ctx}`.
 * What does not fit in memory is left out, and the failure is recorded in the context. */
#ifndef GPART_HOST_CONTAINERS_BUFFER_H
#define GPART_HOST_CONTAINERS_BUFFER_H

#include "host/containers/text.h"
#include "host/runtime/memory.h"

typedef struct {
  gpart_context *ctx;
  char *bytes; /* not terminated */
  size_t length, capacity;
} gp_buffer;

/* Makes room for `more` bytes beyond the length. On success `bytes` is not NULL. */
static inline bool gp_buffer_reserve(gp_buffer *buffer, size_t more) {
  return buffer->length + more < buffer->capacity ||
         gp_reserve(buffer->ctx, &buffer->bytes, &buffer->capacity, buffer->length + more + 64, 1);
}

static inline bool gp_buffer_add(gp_buffer *buffer, const char *bytes, size_t length) {
  if (!gp_buffer_reserve(buffer, length))
    return false;
  if (length > 0)
    memcpy(buffer->bytes + buffer->length, bytes, length);
  buffer->length += length;
  return true;
}

static inline bool gp_buffer_add_string(gp_buffer *buffer, const char *string) {
  return gp_buffer_add(buffer, string, strlen(string));
}

static inline gp_text gp_buffer_text(const gp_buffer *buffer) {
  return (gp_text){buffer->bytes ? buffer->bytes : "", buffer->length};
}

static inline void gp_buffer_free(gp_buffer *buffer) {
  gp_free(buffer->ctx, buffer->bytes);
  *buffer = (gp_buffer){.ctx = buffer->ctx};
}

#endif
