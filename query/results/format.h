/* What a result format is to the writer. */
#ifndef GPART_QUERY_RESULTS_FORMAT_H
#define GPART_QUERY_RESULTS_FORMAT_H

#include "query/results/escape.h"

/* Each function appends to the output's buffer. */
typedef struct {
  gp_results_out out;
  uint32_t width;
  const gp_text *names; /* of the columns, without a ? */
  bool is_graph;
  uint64_t rows;  /* before the current one */
  gp_scope scope; /* lasts as long as the writer */
  void *state;    /* the format's own */
} gp_result_document;

typedef struct {
  void (*begin)(gp_result_document *document);
  /* An unbound cell has NULL `bytes`. The spellings outlive the document. */
  void (*row)(gp_result_document *document, const gp_text *cells);
  void (*end)(gp_result_document *document);
  /* The whole document of an ASK. */
  void (*boolean)(gp_result_document *document, bool answer);
} gp_results_format; /* all but `row` may be NULL */

extern const gp_results_format gp_results_table, gp_results_csv, gp_results_tsv, gp_results_json,
    gp_results_xml, gp_results_ntriples;

#endif
