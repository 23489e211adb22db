/* A table for a person. The first rows are held back to set the columns' widths. A wider cell is
 * never cut: it pushes the rest of its line to the right. */
#include "host/model/spelling.h"
#include "query/results/format.h"

#include "host/model/utf8.h"

#include <inttypes.h>
#include <locale.h>
#include <wchar.h>

enum { HELD_ROWS = 100, WIDEST_COLUMN = 100, GAP = 2 };

typedef struct {
  gp_text *held;
  size_t *widths;
} table;

static size_t wide_width(gp_text text) {
  const locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
  const locale_t before = unicode ? uselocale(unicode) : (locale_t)0;
  size_t width = 0, length = 0;
  for (uint32_t code = 0; text.length && (length = gp_utf8_decode(text.bytes, text.length, &code));
       text = gp_text_after(text, length)) {
    const int cells = wcwidth((wchar_t)code);
    width += cells < 0 ? 1 : (size_t)cells;
  }
  if (unicode) {
    uselocale(before);
    freelocale(unicode);
  }
  return width;
}

/* The terminal cells taken by what has been written since `start`. */
static size_t width_since(const gp_result_document *d, size_t start) {
  const gp_text text = gp_text_after(gp_buffer_text(&d->out.buffer), start);
  unsigned char bits = 0;
  for (size_t i = 0; i < text.length; i++)
    bits |= (unsigned char)text.bytes[i];
  return bits < 0x80 ? text.length : wide_width(text);
}

static bool is_digits(gp_text text) {
  for (size_t i = 0; i < text.length; i++)
    if (!gp_is_digit(text.bytes[i]))
      return false;
  return text.length > 0;
}

/* Whether Turtle writes this literal of an XSD type without quotes and type. */
static bool is_bare(gp_text value, gp_text type) {
  if (gp_text_equal(type, gp_text_of("boolean")))
    return gp_text_equal(value, gp_text_of("true")) || gp_text_equal(value, gp_text_of("false"));
  value = gp_text_after(value, gp_text_starts_with(value, "-"));
  const char *point = memchr(value.bytes, '.', value.length);
  if (!point)
    return gp_text_equal(type, gp_text_of("integer")) && is_digits(value);
  const size_t whole = (size_t)(point - value.bytes);
  return gp_text_equal(type, gp_text_of("decimal")) && is_digits((gp_text){value.bytes, whole}) &&
         is_digits(gp_text_after(value, whole + 1));
}

static void put_term(gp_results_out *out, gp_text spelling) {
  const gp_term_pieces term = gp_term_pieces_of(spelling);
  if (!term.datatype.bytes || !gp_text_starts_with(term.datatype, GP_XSD_NAMESPACE)) {
    gp_put_guarded(out, spelling);
    return;
  }
  const gp_text type = gp_text_after(term.datatype, strlen(GP_XSD_NAMESPACE));
  if (is_bare(term.value, type)) {
    gp_put_text(out, term.value);
    return;
  }
  gp_put_guarded(out, (gp_text){spelling.bytes, term.value.length + 2});
  gp_put_string(out, "^^xsd:");
  gp_put_guarded(out, type);
}

/* Writes the cell, or with no `cells` the column's name, and returns its width. */
static size_t put_cell(gp_result_document *d, const gp_text *cells, uint32_t column) {
  const size_t start = d->out.buffer.length;
  if (!cells) {
    gp_put_string(&d->out, d->is_graph ? "" : "?");
    gp_put_guarded(&d->out, d->names[column]);
  } else if (cells[column].bytes) {
    put_term(&d->out, cells[column]);
  }
  return width_since(d, start);
}

static void repeat(gp_result_document *d, char c, size_t count) {
  gp_buffer *buffer = &d->out.buffer;
  if (gp_buffer_reserve(buffer, count)) {
    memset(buffer->bytes + buffer->length, c, count);
    buffer->length += count;
  }
}

static void put_line(gp_result_document *d, const gp_text *cells) {
  const table *t = d->state;
  size_t at = 0, column_start = 0;
  for (uint32_t c = 0; c < d->width; column_start += t->widths[c++] + GAP) {
    if (cells && !cells[c].bytes)
      continue;
    const size_t least = at > 0 ? at + GAP : 0, start = column_start > least ? column_start : least;
    repeat(d, ' ', start - at);
    at = start + put_cell(d, cells, c);
  }
  gp_put_string(&d->out, "\n");
}

static void widen(gp_result_document *d, const gp_text *cells) {
  const table *t = d->state;
  for (uint32_t c = 0; c < d->width; c++) {
    const size_t start = d->out.buffer.length, width = put_cell(d, cells, c);
    d->out.buffer.length = start;
    if (width > t->widths[c] && (width <= WIDEST_COLUMN || !cells))
      t->widths[c] = width;
  }
}

static void put_held(gp_result_document *d, uint64_t rows) {
  const table *t = d->state;
  put_line(d, NULL);
  for (uint32_t c = 0; c < d->width; c++) {
    repeat(d, ' ', c ? GAP : 0);
    repeat(d, '-', t->widths[c]);
  }
  gp_put_string(&d->out, "\n");
  for (uint64_t r = 0; r < rows; r++)
    put_line(d, t->held + r * d->width);
}

static void begin(gp_result_document *d) {
  table *t = d->state = gp_scope_alloc(&d->scope, 1, sizeof *t);
  if (!t)
    return;
  t->held = gp_scope_alloc(&d->scope, (size_t)HELD_ROWS * d->width, sizeof *t->held);
  t->widths = gp_scope_zeroed(&d->scope, d->width, sizeof *t->widths);
  d->out.guarded = true;
  if (t->widths)
    widen(d, NULL);
}

static void row(gp_result_document *d, const gp_text *cells) {
  const table *t = d->state;
  if (d->width == 0)
    return;
  if (d->rows >= HELD_ROWS) {
    put_line(d, cells);
    return;
  }
  for (uint32_t c = 0; c < d->width; c++) {
    char *copy = cells[c].bytes ? gp_scope_alloc(&d->scope, cells[c].length, 1) : NULL;
    t->held[d->rows * d->width + c] =
        copy ? (gp_text){memcpy(copy, cells[c].bytes, cells[c].length), cells[c].length}
             : (gp_text){0};
  }
  widen(d, cells);
  if (d->rows + 1 == HELD_ROWS)
    put_held(d, HELD_ROWS);
}

static void end(gp_result_document *d) {
  if (d->rows < HELD_ROWS && d->width > 0)
    put_held(d, d->rows);
  char count[48];
  snprintf(count, sizeof count, "(%" PRIu64 " %s%s)\n", d->rows, d->is_graph ? "triple" : "row",
           d->rows == 1 ? "" : "s");
  gp_put_string(&d->out, count);
}

const gp_results_format gp_results_table = {begin, row, .end = end};
