/* Results in the W3C formats, as N-Triples, and as a table for a person. One thread at a time. */
#ifndef GPART_QUERY_RESULTS_WRITER_H
#define GPART_QUERY_RESULTS_WRITER_H

#include "host/model/options.h"
#include "query/algebra.h"
#include "query/table.h"
#include "query/terms.h"

typedef struct gp_writer gp_writer;

/* Writes nothing yet. It refuses, as wrong usage, a format that does not suit the query's form. The
 * columns are the root's variables; for CONSTRUCT and DESCRIBE, subject, predicate and object. */
gpart_status gp_writer_new(gpart_context *ctx, const gp_query *query, const gp_query_terms *terms,
                           gp_result_format format, FILE *stream, gp_writer **writer);
/* False on failure. For ASK, any row means true. */
bool gp_writer_take(gp_writer *writer, const gp_table *rows);
/* Ends the document and frees the writer, which may be NULL. If the context has failed, it leaves
 * the document open, so that it cannot pass for a whole answer. */
gpart_status gp_writer_finish(gp_writer *writer);

#endif
