#include "io/rdf/source/source.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_DECODERS = 4 };

static size_t read_file(gp_source *source, char *bytes, size_t room) {
  ssize_t count = 0;
  do
    count = read(source->descriptor, bytes, room);
  while (count < 0 && errno == EINTR && !gp_status(source->peeked.ctx));
  if (count < 0) {
    gp_describe_errno(source->failure);
    return 0;
  }
  source->position += (uint64_t)count;
  return (size_t)count;
}

void gp_describe_errno(char cause[GP_CAUSE_BYTES]) {
  char text[GP_CAUSE_BYTES / 2];
  snprintf(cause, GP_CAUSE_BYTES, "cannot read: %s", strerror_r(errno, text, sizeof text));
}

static void close_file(gp_source *source) {
  close(source->descriptor);
}

gp_source *gp_source_open_raw(gpart_context *ctx, const char *path) {
  const int descriptor = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                                : open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    gp_fail_errno(ctx, "cannot open %s", path);
    return NULL;
  }
  gp_source *source = gp_alloc(ctx, 1, sizeof *source);
  if (!source) {
    close(descriptor);
    return NULL;
  }
  *source = (gp_source){
      .read = read_file, .close = close_file, .peeked.ctx = ctx, .descriptor = descriptor};
  struct stat facts;
  if (fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode) &&
      lseek(descriptor, 0, SEEK_CUR) == 0)
    source->size = (uint64_t)facts.st_size;
  return source;
}

gp_source *gp_source_decompress(gp_source *source) {
  for (int layer = 0; layer < MAX_DECODERS; layer++) {
    gp_source *decoder = gp_decoder_open(source->peeked.ctx, source);
    if (!decoder)
      break;
    source = decoder;
  }
  return source;
}

gp_source *gp_source_open_as(gpart_context *ctx, const char *path, const char *encoding) {
  gp_source *source = gp_source_open_raw(ctx, path);
  if (source)
    source = gp_transcoder_open(gp_source_decompress(source), encoding);
  if (gp_status(ctx) == GPART_OK)
    return source;
  gp_source_close(source);
  return NULL;
}

gp_source *gp_source_open(gpart_context *ctx, const char *path) {
  return gp_source_open_as(ctx, path, NULL);
}

const char *gp_encoding_hint(const char *cause) {
  if (!strstr(cause, "UTF-8") || strstr(cause, "--encoding"))
    return "";
  return "; if the file is in Windows-1252 or Latin-1, give --encoding windows-1252, or else the "
         "name of its encoding";
}

void gp_source_close(gp_source *source) {
  gp_source_close_to(source, NULL);
}

void gp_source_close_to(gp_source *source, const gp_source *kept) {
  while (source != kept) {
    gp_source *inner = source->inner;
    source->close(source);
    gp_buffer_free(&source->peeked);
    gp_free(source->peeked.ctx, source);
    source = inner;
  }
}

static size_t fill(gp_source *source, char *bytes, size_t room) {
  size_t done = 0;
  while (done < room && !source->ended) {
    const size_t count = source->read(source, bytes + done, room - done);
    source->ended = count == 0;
    done += count;
  }
  return done;
}

size_t gp_source_read(gp_source *source, char *bytes, size_t room) {
  const gp_text waiting = gp_text_after(gp_buffer_text(&source->peeked), source->peeked_used);
  const size_t count = waiting.length < room ? waiting.length : room;
  memcpy(bytes, waiting.bytes, count);
  source->peeked_used += count;
  return count + fill(source, bytes + count, room - count);
}

static void set_peeking(gp_source *source, bool peeking) {
  for (; source; source = source->inner)
    source->peeking = peeking;
}

gp_text gp_source_peek(gp_source *source, size_t count) {
  gp_buffer *peeked = &source->peeked;
  set_peeking(source, true);
  if (peeked->length < count && gp_buffer_reserve(peeked, count - peeked->length))
    peeked->length += fill(source, peeked->bytes + peeked->length, count - peeked->length);
  set_peeking(source, false);
  return gp_buffer_text(peeked);
}

const char *gp_source_failure(const gp_source *source) {
  const char *failure = NULL;
  for (; source; source = source->reads_ahead ? NULL : source->inner)
    if (source->failure[0])
      failure = source->failure;
  return failure;
}

const gp_source *gp_source_file(const gp_source *source) {
  while (source->inner)
    source = source->inner;
  return source;
}
