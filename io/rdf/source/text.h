/* Lines, which end with LF, CRLF or CR, and byte-order marks. */
#ifndef GPART_IO_RDF_SOURCE_TEXT_H
#define GPART_IO_RDF_SOURCE_TEXT_H

#include "host/containers/buffer.h"

#define GP_BYTE_ORDER_MARK "\xEF\xBB\xBF"

static inline gp_text gp_after_byte_order_mark(gp_text text) {
  const bool marked = gp_text_starts_with(text, GP_BYTE_ORDER_MARK);
  return gp_text_after(text, marked ? strlen(GP_BYTE_ORDER_MARK) : 0);
}

/* The first line with its line end, or all of a text that has none. */
gp_text gp_first_line(gp_text text);
/* Of a text that ends with a line end. */
gp_text gp_last_line(gp_text text);
/* Where the line that holds this byte starts. */
size_t gp_line_start(gp_text text, size_t at);
uint64_t gp_count_lines(gp_text text);
/* Whether a line, without its end, is an absolute IRI and nothing else. */
bool gp_is_address_line(gp_text line);

#endif
