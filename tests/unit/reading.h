/* For tests of the reader: text in, and all that came of it as text out. */
#ifndef GPART_TESTS_UNIT_READING_H
#define GPART_TESTS_UNIT_READING_H

#include "io/rdf/read.h"

enum { READING_MAX_FILES = 4 };

typedef struct {
  gp_text files[READING_MAX_FILES]; /* named 0, 1, ... in messages */
  gp_read_options options;          /* the base is http://base/d/f unless set */
  gp_read_tuning tuning;            /* 0 chunk bytes: 4096 */
  int threads;                      /* 0: one */
  size_t failing_allocation;
  bool cancel; /* at the first report of progress */
} reading;

typedef struct {
  gpart_status status;
  char *text;  /* the graph as N-Quads in its own order, or the message */
  char *terms; /* by id, with a space after each */
  uint64_t duplicates;
  int warnings;
  size_t allocations;
} reading_result;

/* Fails the test if memory leaks. */
reading_result read_files(reading how);
void reading_result_free(reading_result *result);

/* Appends one compressed stream. */
void append_gzip(gp_buffer *out, gp_text text);
void append_zstd(gp_buffer *out, gp_text text);

#endif
