#include "io/rdf/source/chunks.h"

#include "host/model/utf8.h"

#include <errno.h>
#include <unistd.h>

enum { USUAL_LINE_BYTES = 2048 };

static void clear(gp_chunk *chunk) {
  chunk->storage.length = 0;
  chunk->text = gp_text_of("");
  chunk->failure[0] = '\0';
}

static void finish(gp_chunk *chunk, size_t begin, size_t end) {
  gp_buffer *storage = &chunk->storage;
  storage->length = end;
  if (begin == end || !gp_buffer_reserve(storage, 1 + GP_CHUNK_PADDING))
    return;
  memset(storage->bytes + end, '\n', 1 + GP_CHUNK_PADDING);
  chunk->text =
      (gp_text){storage->bytes + begin, end - begin + !gp_is_line_end(storage->bytes[end - 1])};
}

/* Where the last line starts, looking no further back than `from`; else 0. A final CR may yet be
 * half of a CRLF, unless nothing more can be read. */
static size_t last_line_start(const gp_buffer *storage, size_t from, bool more) {
  size_t at = storage->length;
  if (more && at > 0 && storage->bytes[at - 1] == '\r')
    at--;
  while (at > from && !gp_is_line_end(storage->bytes[at - 1]))
    at--;
  return at > from ? at : 0;
}

bool gp_chunk_next(gp_source *source, gp_buffer *rest, size_t bytes, gp_chunk *chunk) {
  gp_buffer *storage = &chunk->storage;
  clear(chunk);
  gp_buffer_add(storage, rest->bytes, rest->length);
  rest->length = 0;
  while (gp_buffer_reserve(storage, bytes + GP_CHUNK_PADDING) && !gp_status(storage->ctx)) {
    const size_t old = storage->length;
    storage->length += gp_source_read(source, storage->bytes + old, bytes);
    if (storage->length < old + bytes) {
      const char *failure = gp_source_failure(source);
      snprintf(chunk->failure, sizeof chunk->failure, "%s", failure ? failure : "");
      finish(chunk, 0, failure ? last_line_start(storage, 0, false) : storage->length);
      break;
    }
    const size_t end = last_line_start(storage, old - (old > 0), true);
    if (end > 0) {
      gp_buffer_add(rest, storage->bytes + end, storage->length - end);
      finish(chunk, 0, end);
      return true;
    }
  }
  return false;
}

/* Appends up to `bytes` more of the file to a chunk that starts at `origin`. False if none came. */
static bool extend(const gp_source *file, uint64_t origin, size_t bytes, gp_chunk *chunk) {
  gp_buffer *storage = &chunk->storage;
  const uint64_t left = file->size - origin - storage->length;
  bytes = bytes < left ? bytes : left;
  if (bytes == 0 || !gp_buffer_reserve(storage, bytes + GP_CHUNK_PADDING))
    return false;
  for (const size_t end = storage->length + bytes; storage->length < end;) {
    const ssize_t count = pread(file->descriptor, storage->bytes + storage->length,
                                end - storage->length, (off_t)(origin + storage->length));
    if (count > 0)
      storage->length += (size_t)count;
    else if (count == 0)
      snprintf(chunk->failure, sizeof chunk->failure, "the file shrank while it was read");
    else if (errno != EINTR)
      gp_describe_errno(chunk->failure);
    if (chunk->failure[0])
      return false;
  }
  return true;
}

/* Just after the first line end at or after `at`, or the length if that is not there yet. */
static size_t after_line_end(const gp_buffer *storage, size_t at) {
  while (at < storage->length && !gp_is_line_end(storage->bytes[at]))
    at++;
  if (at + 1 >= storage->length)
    return storage->length;
  return at + 1 + (storage->bytes[at] == '\r' && storage->bytes[at + 1] == '\n');
}

void gp_chunk_at(const gp_source *file, uint64_t begin, size_t bytes, gp_chunk *chunk) {
  const gp_buffer *storage = &chunk->storage;
  clear(chunk);
  /* The byte before tells whether a line starts at `begin`. */
  const uint64_t origin = begin - (begin > 0);
  const size_t limit = bytes + (begin > 0);
  if (begin >= file->size || !extend(file, origin, limit + USUAL_LINE_BYTES, chunk))
    return;
  const size_t first = begin > 0 ? after_line_end(storage, 0) : 0;
  if (first >= limit)
    return;
  size_t end = after_line_end(storage, limit - 1);
  while (end == storage->length && extend(file, origin, storage->length, chunk))
    end = after_line_end(storage, limit - 1);
  if (!chunk->failure[0])
    finish(chunk, first, end);
}
