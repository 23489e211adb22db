/* "SPARQL Query Results XML Format", with a line for each solution. */
#include "query/results/format.h"

static void put_head(gp_result_document *d) {
  gp_put_string(&d->out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                         "<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n<head>");
  for (uint32_t c = 0; c < d->width; c++) {
    gp_put_string(&d->out, "<variable name=\"");
    gp_put_xml(&d->out, d->names[c]);
    gp_put_string(&d->out, "\"/>");
  }
  gp_put_string(&d->out, "</head>\n");
}

static void begin(gp_result_document *d) {
  put_head(d);
  gp_put_string(&d->out, "<results>\n");
}

static void put_term(gp_results_out *out, gp_term_pieces term) {
  if (term.language.bytes || term.datatype.bytes) {
    gp_put_string(out, term.language.bytes ? "<literal xml:lang=\"" : "<literal datatype=\"");
    gp_put_xml(out, term.language.bytes ? term.language : term.datatype);
    gp_put_string(out, "\">");
  } else if (term.kind == '<') {
    gp_put_string(out, "<uri>");
  } else {
    gp_put_string(out, term.kind == '_' ? "<bnode>" : "<literal>");
  }
  gp_put_xml(out, term.value);
  if (term.kind == '<')
    gp_put_string(out, "</uri>");
  else
    gp_put_string(out, term.kind == '_' ? "</bnode>" : "</literal>");
}

static void row(gp_result_document *d, const gp_text *cells) {
  gp_put_string(&d->out, "<result>");
  for (uint32_t c = 0; c < d->width; c++) {
    if (!cells[c].bytes)
      continue;
    gp_put_string(&d->out, "<binding name=\"");
    gp_put_xml(&d->out, d->names[c]);
    gp_put_string(&d->out, "\">");
    put_term(&d->out, gp_term_pieces_of(cells[c]));
    gp_put_string(&d->out, "</binding>");
  }
  gp_put_string(&d->out, "</result>\n");
}

static void end(gp_result_document *d) {
  gp_put_string(&d->out, "</results>\n</sparql>\n");
}

static void boolean(gp_result_document *d, bool answer) {
  put_head(d);
  gp_put_string(&d->out, answer ? "<boolean>true" : "<boolean>false");
  gp_put_string(&d->out, "</boolean>\n</sparql>\n");
}

const gp_results_format gp_results_xml = {begin, row, end, boolean};
