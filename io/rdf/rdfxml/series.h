/* The XML documents of one file. There may be several in a row, each after a line with its address,
 * as in the dump of GeoNames. */
#ifndef GPART_IO_RDF_RDFXML_SERIES_H
#define GPART_IO_RDF_RDFXML_SERIES_H

#include "io/rdf/rdfxml/pieces.h"

typedef struct {
  gp_xml_parser *parser;
  bool inside, expects_document;
  uint64_t line;   /* between documents */
  char last;       /* the byte before, there */
  gp_buffer words; /* the line so far, there */
} gp_xml_series;

/* With `single`, the file must be one document and nothing else. Close it after a failure too. */
gpart_status gp_xml_series_open(gpart_context *ctx, bool single, gp_xml_series *series);
/* Replaces the events by those of the next block. No call may follow a problem. */
void gp_xml_series_parse(gp_xml_series *series, const gp_xml_block *block, gp_xml_events *events);
void gp_xml_series_close(gp_xml_series *series);

#endif
