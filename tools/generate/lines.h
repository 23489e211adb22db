/* Builds N-Triples lines from short pieces, at the speed of copying them. */
#ifndef GPART_TOOLS_GENERATE_LINES_H
#define GPART_TOOLS_GENERATE_LINES_H

#include "host/model/graph.h"

#include <string.h>

#define GP_TEXT(literal) ((gp_text){literal, sizeof(literal) - 1})

enum { GP_PIECE_BYTES = 128, GP_LINES_BYTES = 1 << 17 };

/* A term, or the start of one. A generator keeps its terms within this length. */
typedef struct {
  size_t length;
  char bytes[GP_PIECE_BYTES];
} gp_piece;

typedef struct {
  gpart_context *ctx;
  FILE *stream;
  size_t used;
  char bytes[GP_LINES_BYTES + 4 * GP_PIECE_BYTES];
} gp_lines;

static inline void gp_piece_add(gp_piece *piece, gp_text text) {
  memcpy(piece->bytes + piece->length, text.bytes, text.length);
  piece->length += text.length;
}

static inline gp_text gp_piece_text(const gp_piece *piece) {
  return (gp_text){piece->bytes, piece->length};
}

/* Adds a name and its number, as in Course12. */
void gp_piece_add_numbered(gp_piece *piece, gp_text name, uint32_t number);

void gp_lines_start(gpart_context *ctx, FILE *stream, gp_lines *lines);
void gp_lines_add(gp_lines *lines, const gp_piece *subject, gp_text predicate, gp_text object);
/* Writes what is held. After a failure, which goes to the context, lines are dropped. */
void gp_lines_flush(gp_lines *lines);

#endif
