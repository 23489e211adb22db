#include "io/rdf/source/limits.h"

#include <stdio.h>

static void refuse(char cause[GP_CAUSE_BYTES]) {
  snprintf(cause, GP_CAUSE_BYTES,
           "a line is longer than " GP_MAX_LINE_TEXT "; put each statement on a line of its own");
}

typedef struct {
  gp_source source;
  size_t given, most;
} meter;

static size_t read_metered(gp_source *source, char *bytes, size_t room) {
  meter *m = (meter *)source;
  if (m->given > m->most) {
    refuse(source->failure);
    return 0;
  }
  const size_t count = gp_source_read(source->inner, bytes, room);
  m->given += count;
  return count;
}

/* A chunk goes on reading only while it has met no line end. */
bool gp_limited_chunk_next(gp_source *source, gp_buffer *rest, size_t bytes, gp_chunk *chunk) {
  meter m = {{.read = read_metered, .inner = source}, .most = GP_MAX_LINE_BYTES + bytes};
  return gp_chunk_next(&m.source, rest, bytes, chunk);
}

void gp_limited_chunk_at(const gp_source *file, uint64_t begin, size_t bytes, gp_chunk *chunk) {
  gp_source head = *file;
  const uint64_t end = begin + bytes + GP_MAX_LINE_BYTES + 2;
  head.size = end < file->size ? end : file->size;
  gp_chunk_at(&head, begin, bytes, chunk);
  const size_t taken = chunk->text.length
                           ? (size_t)(chunk->text.bytes - chunk->storage.bytes) + chunk->text.length
                           : 0;
  if (end < file->size && begin + taken >= end) {
    chunk->text = gp_text_of("");
    refuse(chunk->failure);
  }
}
