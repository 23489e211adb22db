#include "tools/generate/lines.h"

#include <fcntl.h>

void gp_piece_add_numbered(gp_piece *piece, gp_text name, uint32_t number) {
  gp_piece_add(piece, name);
  for (uint32_t rest = number; rest >= 10; rest /= 10)
    piece->length++;
  char *digit = piece->bytes + ++piece->length;
  do {
    *--digit = (char)('0' + number % 10);
    number /= 10;
  } while (number);
}

void gp_lines_start(gpart_context *ctx, FILE *stream, gp_lines *lines) {
  lines->ctx = ctx;
  lines->stream = stream;
  lines->used = 0;
  /* A wider pipe lets writer and reader run side by side. On any other stream this just fails. */
  fcntl(fileno(stream), F_SETPIPE_SZ, 1 << 20);
}

void gp_lines_add(gp_lines *lines, const gp_piece *subject, gp_text predicate, gp_text object) {
  char *at = lines->bytes + lines->used;
  /* A copy of a fixed size is a few vector moves; the rest of the line overwrites the excess. */
  memcpy(at, subject->bytes, GP_PIECE_BYTES);
  at += subject->length;
  *at++ = ' ';
  at = mempcpy(at, predicate.bytes, predicate.length);
  *at++ = ' ';
  at = mempcpy(at, object.bytes, object.length);
  at = mempcpy(at, " .\n", 3);
  lines->used = (size_t)(at - lines->bytes);
  if (lines->used >= GP_LINES_BYTES)
    gp_lines_flush(lines);
}

void gp_lines_flush(gp_lines *lines) {
  if (gp_status(lines->ctx) == GPART_OK &&
      (fwrite(lines->bytes, 1, lines->used, lines->stream) != lines->used ||
       fflush(lines->stream) != 0) &&
      gp_status(lines->ctx) == GPART_OK)
    gp_fail_errno(lines->ctx, "cannot write the graph");
  lines->used = 0;
}
