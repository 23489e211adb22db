/* A line for each row: "SPARQL 1.1 Query Results CSV and TSV Formats", and N-Triples. The former
 * defines no answer to ASK, which here is the word alone. */
#include "query/results/format.h"

static void csv_begin(gp_result_document *d) {
  for (uint32_t c = 0; c < d->width; c++) {
    gp_put_string(&d->out, c ? "," : "");
    gp_put_csv(&d->out, d->names[c]);
  }
  gp_put_string(&d->out, "\r\n");
}

static void csv_row(gp_result_document *d, const gp_text *cells) {
  for (uint32_t c = 0; c < d->width; c++) {
    if (c > 0)
      gp_put_string(&d->out, ",");
    if (cells[c].bytes)
      gp_put_csv(&d->out, *cells[c].bytes == '_' ? cells[c] : gp_term_pieces_of(cells[c]).value);
  }
  gp_put_string(&d->out, "\r\n");
}

static void csv_boolean(gp_result_document *d, bool answer) {
  gp_put_string(&d->out, answer ? "true\r\n" : "false\r\n");
}

static void tsv_begin(gp_result_document *d) {
  for (uint32_t c = 0; c < d->width; c++) {
    gp_put_string(&d->out, c ? "\t?" : "?");
    gp_put_spelling(&d->out, d->names[c]);
  }
  gp_put_string(&d->out, "\n");
}

static void tsv_row(gp_result_document *d, const gp_text *cells) {
  for (uint32_t c = 0; c < d->width; c++) {
    if (c > 0)
      gp_put_string(&d->out, "\t");
    gp_put_spelling(&d->out, cells[c]);
  }
  gp_put_string(&d->out, "\n");
}

static void ntriples_row(gp_result_document *d, const gp_text *cells) {
  for (uint32_t c = 0; c < d->width; c++) {
    gp_put_spelling(&d->out, cells[c]);
    gp_put_string(&d->out, " ");
  }
  gp_put_string(&d->out, ".\n");
}

const gp_results_format gp_results_csv = {csv_begin, csv_row, .boolean = csv_boolean};
const gp_results_format gp_results_tsv = {tsv_begin, .row = tsv_row};
const gp_results_format gp_results_ntriples = {.row = ntriples_row};
