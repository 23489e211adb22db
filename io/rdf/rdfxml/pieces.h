/* Stretches of a block that are parsed ahead, side by side. Where to cut is a guess. A piece is
 * used only if it is well-formed by itself and the file's own parser arrives at it between two
 * tokens, so a wrong guess costs time but changes neither an event nor an error. */
#ifndef GPART_IO_RDF_RDFXML_PIECES_H
#define GPART_IO_RDF_RDFXML_PIECES_H

#include "io/rdf/rdfxml/parser.h"

enum { GP_XML_PIECES = 8 };

typedef struct {
  gp_text text;
  bool last; /* of a file that ends without a failure */
  gp_xml_piece pieces[GP_XML_PIECES];
  int piece_count;
} gp_xml_block;

/* Sets the texts of the pieces, and their count. */
void gp_xml_cut(gp_xml_block *block);

#endif
