/* XML in UTF-8 in, events out, through expat. Namespaces are left to the reader of the events,
 * since expat is the slower of the two. Nothing outside the text is ever opened. */
#ifndef GPART_IO_RDF_RDFXML_PARSER_H
#define GPART_IO_RDF_RDFXML_PARSER_H

#include "io/rdf/rdfxml/events.h"

typedef struct gp_xml_parser gp_xml_parser;

/* NULL on failure. The parser starts at a document's first markup, and stops at its end. */
gp_xml_parser *gp_xml_parser_open(gpart_context *ctx);
void gp_xml_parser_close(gp_xml_parser *parser);

/* Gets ready for a document that starts on this line. With `stops`, the parser takes nothing after
 * the root element; without, it holds all the rest to be part of the one document. */
void gp_xml_parser_begin(gp_xml_parser *parser, uint64_t line, bool stops);
/* Adds to the events, and takes from `text` what it parsed. Returns whether it has stopped, and
 * then gp_xml_parser_line() is where. A comment after a document counts as one itself. */
bool gp_xml_parser_feed(gp_xml_parser *parser, gp_text *text, gp_xml_events *events);
/* The input has ended before the parser stopped. */
void gp_xml_parser_finish(gp_xml_parser *parser, gp_xml_events *events);
uint64_t gp_xml_parser_line(const gp_xml_parser *parser);

/* Content of the first document that another parser has parsed, without the elements around it. */
typedef struct {
  gp_text text;
  bool well_formed;
  uint64_t first_line, lines; /* as its events count them */
  size_t depth;               /* the greatest */
  gp_xml_events events;
} gp_xml_piece;

bool gp_xml_parser_takes_pieces(const gp_xml_parser *parser);
/* Once `owner` takes pieces, this may run while another thread feeds it. */
void gp_xml_parse_piece(gp_xml_parser *helper, const gp_xml_parser *owner, gp_xml_piece *piece);
/* Has the effect of feeding the piece's text, or returns false and has none. */
bool gp_xml_parser_take_piece(gp_xml_parser *parser, const gp_xml_piece *piece,
                              gp_xml_events *events);

#endif
