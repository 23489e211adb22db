/* What --skip-invalid needs in every syntax. Text is parsed into a trial batch, so that a rejected
 * statement leaves neither a triple nor a term behind. */
#ifndef GPART_IO_RDF_STATEMENTS_SKIP_H
#define GPART_IO_RDF_STATEMENTS_SKIP_H

#include "io/rdf/statements/reader.h"

/* Copies the statements of `trial`, into the graph with this spelling unless that is empty. */
void gp_skip_accept(gp_batch *batch, const gp_batch *trial, gp_text graph);

/* Counts and keeps rejected text of the file being read. */
void gp_skip_keep(gp_reader *reader, uint64_t line, const char *cause, gp_text text);

/* On any thread: notes rejected text in the batch, under its line there. */
void gp_skip_reject(gp_batch *batch, uint64_t line, const char *cause, gp_text text);
/* Keeps all that a batch has noted. */
void gp_skip_keep_rejected(gp_reader *reader, const gp_batch *batch, uint64_t lines_before);

/* Whether the text starts with @prefix, @base, PREFIX or BASE, as a word. */
bool gp_starts_directive(gp_text text);

#endif
