/* "SPARQL 1.1 Query Results JSON Format", with a line for each solution. */
#include "query/results/format.h"

static void begin(gp_result_document *d) {
  gp_put_string(&d->out, "{\"head\":{\"vars\":[");
  for (uint32_t c = 0; c < d->width; c++) {
    gp_put_string(&d->out, c ? ",\"" : "\"");
    gp_put_spelling(&d->out, d->names[c]);
    gp_put_string(&d->out, "\"");
  }
  gp_put_string(&d->out, "]},\"results\":{\"bindings\":[");
}

static void put_binding(gp_results_out *out, gp_text name, gp_term_pieces term) {
  gp_put_string(out, "\"");
  gp_put_spelling(out, name);
  if (term.kind == '<')
    gp_put_string(out, "\":{\"type\":\"uri\",\"value\":\"");
  else if (term.kind == '_')
    gp_put_string(out, "\":{\"type\":\"bnode\",\"value\":\"");
  else
    gp_put_string(out, "\":{\"type\":\"literal\",\"value\":\"");
  gp_put_spelling(out, term.value);
  if (term.language.bytes) {
    gp_put_string(out, "\",\"xml:lang\":\"");
    gp_put_spelling(out, term.language);
  } else if (term.datatype.bytes) {
    gp_put_string(out, "\",\"datatype\":\"");
    gp_put_spelling(out, term.datatype);
  }
  gp_put_string(out, "\"}");
}

static void row(gp_result_document *d, const gp_text *cells) {
  if (d->rows > 0)
    gp_put_string(&d->out, ",");
  gp_put_string(&d->out, "\n{");
  for (uint32_t c = 0, bound = 0; c < d->width; c++) {
    if (!cells[c].bytes)
      continue;
    if (bound++ > 0)
      gp_put_string(&d->out, ",");
    put_binding(&d->out, d->names[c], gp_term_pieces_of(cells[c]));
  }
  gp_put_string(&d->out, "}");
}

static void end(gp_result_document *d) {
  gp_put_string(&d->out, "\n]}}\n");
}

static void boolean(gp_result_document *d, bool answer) {
  gp_put_string(&d->out,
                answer ? "{\"head\":{},\"boolean\":true}\n" : "{\"head\":{},\"boolean\":false}\n");
}

const gp_results_format gp_results_json = {begin, row, end, boolean};
