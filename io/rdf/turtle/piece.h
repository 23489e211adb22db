/* Where a piece of Turtle ends (see stretch.h), found without parsing, and so in invalid text too.
 */
#ifndef GPART_IO_RDF_TURTLE_PIECE_H
#define GPART_IO_RDF_TURTLE_PIECE_H

#include "host/containers/text.h"

typedef struct {
  size_t begin, end; /* without the empty lines before it, and without its brace */
  char closing;      /* a dot, a brace, or 0 if the text ends first */
  bool started;      /* it has more than space and comments */
  bool has_brackets, has_directive, open_bracket;
  bool stray_quote; /* a string was still open at the end of its line */
} gp_piece;

/* The piece that starts at `at`. `line_end` starts at 0, and spares later calls on the same text
 * the search for the end of a line that holds many pieces. */
gp_piece gp_find_piece(gp_text text, size_t at, size_t *line_end);

#endif
