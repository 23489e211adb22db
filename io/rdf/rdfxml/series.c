#include "io/rdf/rdfxml/series.h"

#ifdef GPART_EXPAT_SONAME

#include "host/model/utf8.h"
#include "io/rdf/source/text.h"

enum { MAX_ADDRESS_BYTES = 1 << 16 };

static void refuse(const gp_xml_series *s, gp_xml_events *events, const char *cause) {
  events->problem.line = s->line;
  snprintf(events->problem.cause, sizeof events->problem.cause, "%s", cause);
}

static void take_address(gp_xml_series *s, gp_xml_events *events) {
  const gp_text address = gp_xml_trimmed(gp_after_byte_order_mark(gp_buffer_text(&s->words)));
  const gp_xml_event event = {.kind = GP_XML_ADDRESS, .strings = 1};
  s->words.length = 0;
  if (address.length == 0)
    return;
  if (!gp_is_address_line(address) || address.length > MAX_ADDRESS_BYTES || s->expects_document) {
    refuse(s, events, "text outside the root element");
    return;
  }
  s->expects_document = true;
  gp_buffer_add(&events->records, (const char *)&event, sizeof event);
  gp_xml_put_string(&events->records, address);
}

/* Takes one byte, unless it starts a document. */
static void step_between(gp_xml_series *s, gp_text *block, gp_xml_events *events) {
  const char c = block->bytes[0];
  if (c == '<' || gp_is_line_end(c) || s->words.length > (size_t)2 * MAX_ADDRESS_BYTES)
    take_address(s, events);
  else if (s->words.length > 0 || !gp_xml_is_space(c))
    gp_buffer_add(&s->words, &c, 1);
  s->line += c == '\r' || (c == '\n' && s->last != '\r');
  s->last = c;
  if (c != '<') {
    *block = gp_text_after(*block, 1);
    return;
  }
  gp_xml_parser_begin(s->parser, s->line, true);
  s->inside = true;
  s->expects_document = false;
}

static bool goes_on(const gp_xml_series *s, const gp_xml_events *events) {
  return !events->problem.cause[0] && !gp_status(s->words.ctx);
}

static void finish(gp_xml_series *s, gp_xml_events *events) {
  if (s->inside) {
    gp_xml_parser_finish(s->parser, events);
    return;
  }
  take_address(s, events);
  if (s->expects_document && goes_on(s, events))
    refuse(s, events, "the file ends where an XML document must start; it may be cut short");
}

static void feed(gp_xml_series *s, const char *start, const char *end, gp_xml_events *events) {
  gp_text text = {start, (size_t)(end - start)};
  while (text.length > 0 && goes_on(s, events)) {
    if (!s->inside) {
      step_between(s, &text, events);
    } else if (gp_xml_parser_feed(s->parser, &text, events)) {
      s->inside = false;
      s->line = gp_xml_parser_line(s->parser);
    }
  }
}

void gp_xml_series_parse(gp_xml_series *series, const gp_xml_block *block, gp_xml_events *events) {
  const char *next = block->text.bytes;
  events->records.length = 0;
  for (int i = 0; i < block->piece_count; i++) {
    const gp_xml_piece *piece = &block->pieces[i];
    feed(series, next, piece->text.bytes, events);
    next = piece->text.bytes;
    if (gp_xml_parser_take_piece(series->parser, piece, events))
      next += piece->text.length;
  }
  feed(series, next, block->text.bytes + block->text.length, events);
  if (block->last && goes_on(series, events))
    finish(series, events);
}

gpart_status gp_xml_series_open(gpart_context *ctx, bool single, gp_xml_series *series) {
  *series = (gp_xml_series){
      .parser = gp_xml_parser_open(ctx), .inside = single, .line = 1, .words.ctx = ctx};
  if (series->parser && single)
    gp_xml_parser_begin(series->parser, 1, false);
  return gp_status(ctx);
}

void gp_xml_series_close(gp_xml_series *series) {
  gp_xml_parser_close(series->parser);
  gp_buffer_free(&series->words);
}

#endif
