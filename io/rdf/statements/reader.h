/* The state of one reading, which the parser of each syntax adds to.
 *
 *   source -> chunks of lines -> batches (fast path or serd) -> statements -> graph */
#ifndef GPART_IO_RDF_STATEMENTS_READER_H
#define GPART_IO_RDF_STATEMENTS_READER_H

#include "io/rdf/statements/statements.h"

/* Choices that never change the result, as the tests show by varying them. */
typedef struct {
  size_t chunk_bytes;
  bool serd_only;
  bool portable;
  size_t most_piece_bytes; /* of Turtle that are held for parsing side by side; 0 for the usual */
} gp_read_tuning;

/* What a reader of one portion of a Turtle file took for granted, and what it leaves to the next.
 */
typedef struct {
  bool is_turtle;
  char anonymous_prefix[sizeof((gp_document){0}.anonymous_prefix)];
  uint64_t directives_before, directives_after; /* digests */
  uint64_t anonymous_count;                     /* which it has numbered from 1 */
} gp_seam;

typedef struct {
  gpart_context *ctx;
  gp_read_tuning tuning;
  bool strict, skip_invalid;
  gp_statements statements;
  gp_batch *batches; /* for one round */
  size_t batch_count;
  uint64_t done_bytes, total_bytes; /* of the earlier files; of all, or 0 if unknown */
  bool warned_of_relative;

  bool seek; /* see gp_read_portions() */

  /* The file being read. */
  uint64_t begin, end; /* its portion */
  gp_seam *seam;       /* if the portion may be read alone; else NULL */
  gp_source *source;
  gp_document document;
  bool found;             /* in a folder or an archive, and not named by the user */
  bool guessed;           /* its syntax */
  bool trying;            /* the first syntax error only clears this, and stops the reading */
  uint64_t earlier_lines; /* that another parser has read */
} gp_reader;

/* Gives the reader enough batches for its context's threads. */
gpart_status gp_reader_add_batches(gp_reader *reader);
void gp_reader_free_batches(gp_reader *reader);

/* Whether what was read when the file was at this position belongs to the portion. */
static inline bool gp_reader_keeps(const gp_reader *reader, uint64_t position) {
  return reader->begin <= position && position < reader->end;
}
/* Adds the batch that was just parsed, if it belongs to the portion, and reports the progress. */
gpart_status gp_reader_add(gp_reader *reader, gp_batch *batch);

/* Fails with a problem that lies `lines` further down the file than it says. */
gpart_status gp_reader_fail(gp_reader *reader, const gp_problem *problem, uint64_t lines,
                            const char *hint);
/* The lines of a regular file that start within its first `bytes`. */
uint64_t gp_reader_count_lines(const gp_reader *reader, uint64_t bytes);
/* Reports that the file is read up to `position`. */
gpart_status gp_reader_progress(gp_reader *reader, uint64_t position);

#endif
