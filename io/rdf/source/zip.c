/* libarchive does not tell where a member lies, so the offsets are taken from the directory here.
 * The records are those of sections 4.3.12 to 4.3.16 and 4.5.3 of PKWARE's APPNOTE. */
#include "io/rdf/source/zip.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum { END_BYTES = 22, LOCATOR_BYTES = 20, END64_BYTES = 56, ENTRY_BYTES = 46 };
enum { MAX_FIELD_BYTES = 0xffff, ZIP64_FIELD = 1 };

static const char empty_directory[END_BYTES] = "PK\x05\x06";

static uint64_t number(const char *bytes, int width) {
  uint64_t value = 0;
  while (width-- > 0)
    value = value << 8 | (unsigned char)bytes[width];
  return value;
}

static bool read_at(const gp_source *file, uint64_t offset, char *bytes, size_t count) {
  return offset < file->size &&
         pread(file->descriptor, bytes, count, (off_t)offset) == (ssize_t)count;
}

bool gp_zip_can_cut(const gp_source *file, uint64_t offset) {
  char mark[4];
  return read_at(file, offset, mark, sizeof mark) && memcmp(mark, "PK\x03\x04", 4) == 0;
}

/* Where the directory begins, or 0. */
static uint64_t find_directory(const gp_source *file, char *tail) {
  const size_t bytes = file->size < MAX_FIELD_BYTES ? file->size : MAX_FIELD_BYTES;
  if (bytes < LOCATOR_BYTES + END_BYTES || !read_at(file, file->size - bytes, tail, bytes))
    return 0;
  for (const char *end = tail + bytes - END_BYTES; end >= tail + LOCATOR_BYTES; end--) {
    if (memcmp(end, empty_directory, 4) != 0)
      continue;
    const char *locator = end - LOCATOR_BYTES;
    if (memcmp(locator, "PK\x06\x07", 4) != 0)
      return number(end + 16, 4);
    char end64[END64_BYTES];
    return read_at(file, number(locator + 8, 8), end64, sizeof end64) ? number(end64 + 48, 8) : 0;
  }
  return 0;
}

/* A number that is too large for its place is in the zip64 field, after the sizes that are too. */
static uint64_t header_offset(const char *entry, gp_text fields) {
  const uint64_t offset = number(entry + 42, 4);
  const size_t at = 4 + (number(entry + 20, 4) == UINT32_MAX ? 8U : 0U) +
                    (number(entry + 24, 4) == UINT32_MAX ? 8U : 0U);
  while (offset == UINT32_MAX && fields.length >= at + 8) {
    if (number(fields.bytes, 2) == ZIP64_FIELD)
      return number(fields.bytes + at, 8);
    const size_t bytes = 4 + number(fields.bytes + 2, 2);
    fields = gp_text_after(fields, bytes < fields.length ? bytes : fields.length);
  }
  return offset;
}

static bool read_field(FILE *directory, const char *length, char *room, gp_text *field) {
  *field = (gp_text){room, number(length, 2)};
  room[field->length] = '\0';
  return fread(room, 1, field->length, directory) == field->length;
}

static bool read_entry(FILE *directory, bool (*wants)(const char *), char *room,
                       gp_zip_member *member) {
  char entry[ENTRY_BYTES];
  gp_text field;
  if (fread(entry, sizeof entry, 1, directory) != 1 || memcmp(entry, "PK\x01\x02", 4) != 0 ||
      !read_field(directory, entry + 28, room, &field))
    return false;
  member->wanted = field.length > 0 && room[field.length - 1] != '/' && wants(room);
  if (!read_field(directory, entry + 30, room, &field))
    return false;
  member->offset = header_offset(entry, field);
  return read_field(directory, entry + 32, room, &field); /* the comment */
}

static int by_offset(const void *left, const void *right) {
  const gp_zip_member *a = left, *b = right;
  return (a->offset > b->offset) - (a->offset < b->offset);
}

/* A stream of its own on the file, from `offset` on. */
static FILE *open_stream(const gp_source *file, uint64_t offset) {
  const int copy = fcntl(file->descriptor, F_DUPFD_CLOEXEC, 0);
  FILE *stream = copy >= 0 && lseek(copy, (off_t)offset, SEEK_SET) >= 0 ? fdopen(copy, "r") : NULL;
  if (!stream && copy >= 0)
    close(copy);
  return stream;
}

gp_zip_member *gp_zip_members(gp_source *file, bool (*wants)(const char *name), size_t *count) {
  gpart_context *ctx = file->peeked.ctx;
  char *room = gp_zip_can_cut(file, 0) ? gp_alloc(ctx, MAX_FIELD_BYTES + 1, 1) : NULL;
  const uint64_t begin = room ? find_directory(file, room) : 0;
  FILE *directory = begin > 0 ? open_stream(file, begin) : NULL;
  gp_zip_member *members = NULL;
  size_t capacity = 0;
  *count = 0;
  for (gp_zip_member member; directory && read_entry(directory, wants, room, &member) &&
                             gp_reserve(ctx, &members, &capacity, *count + 1, sizeof member);)
    members[(*count)++] = member;
  if (directory)
    (void)fclose(directory);
  gp_free(ctx, room);
  if (members)
    qsort(members, *count, sizeof *members, by_offset);
  return members;
}

typedef struct {
  gp_source source;
  uint64_t left;
  gp_text ending;
} segment;

static size_t read_segment(gp_source *source, char *bytes, size_t room) {
  segment *s = (segment *)source;
  if (s->left == 0)
    return gp_take_text(&s->ending, bytes, room);
  const size_t count = gp_source_read(source->inner, bytes, s->left < room ? s->left : room);
  s->left -= count;
  return count;
}

static void close_segment(gp_source *source) {
  (void)source;
}

gp_source *gp_zip_segment_open(gp_source *file, uint64_t begin, uint64_t end) {
  gpart_context *ctx = file->peeked.ctx;
  segment *s = gp_alloc(ctx, 1, sizeof *s);
  if (!s)
    return file;
  /* The last segment has the file's own ending, which must be whole. */
  *s = (segment){{.read = read_segment, .close = close_segment, .inner = file, .peeked.ctx = ctx},
                 .left = end - begin,
                 .ending = {empty_directory, end < file->size ? END_BYTES : 0}};
  if (lseek(file->descriptor, (off_t)begin, SEEK_SET) < 0)
    gp_describe_errno(s->source.failure);
  return &s->source;
}
