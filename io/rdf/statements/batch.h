/* The statements of one stretch of input, with terms numbered within that stretch. */
#ifndef GPART_IO_RDF_STATEMENTS_BATCH_H
#define GPART_IO_RDF_STATEMENTS_BATCH_H

#include "host/containers/term_set.h"
#include "host/model/graph.h"
#include "io/rdf/source/source.h"

typedef struct {
  uint32_t subject, predicate, object;
  uint32_t graph; /* GP_NONE for the default graph */
} gp_quad;

typedef struct {
  uint64_t line, column;      /* from 1, in characters; 0 if the text is not to blame */
  char cause[GP_CAUSE_BYTES]; /* empty if there is no problem */
} gp_problem;

typedef struct {
  uint64_t line;
  size_t length;
} gp_rejection;

typedef struct {
  gp_term_set terms;
  gp_quad *quads;
  size_t count, capacity;
  bool has_graphs;
  uint64_t first_statement; /* its place among all that were read */

  /* Lines count from the start of the stretch. */
  uint64_t lines;
  uint64_t relative_line; /* the first with a relative IRI where none belongs, or 0 */
  gp_problem problem;
  const char *hint;   /* for a problem that has a line */
  gp_buffer rejected; /* for each skipped line a gp_rejection, its cause with a NUL, and its text */

  char padding[64]; /* neighbours in an array are filled by different threads */
} gp_batch;

/* What the parsers need to know of the file that they read. */
typedef struct {
  const char *name; /* for messages */
  gp_text base;
  char label_prefix[32];     /* before the label of a blank node */
  char anonymous_prefix[32]; /* before the number of one that has no label */
  bool graphs;               /* whether named graphs are allowed */
} gp_document;

static inline bool gp_batch_add(gp_batch *batch, gp_quad quad) {
  if (batch->count == batch->capacity &&
      !gp_reserve(batch->terms.text.ctx, &batch->quads, &batch->capacity, batch->count + 1,
                  sizeof quad))
    return false;
  batch->quads[batch->count++] = quad;
  batch->has_graphs |= quad.graph != GP_NONE;
  return true;
}

static inline void gp_batch_clear(gp_batch *batch) {
  gp_free(batch->terms.text.ctx, batch->rejected.bytes);
  gp_term_set_clear(&batch->terms);
  *batch = (gp_batch){.terms = batch->terms, .quads = batch->quads, .capacity = batch->capacity};
}

static inline void gp_batch_free(gp_batch *batch) {
  gp_free(batch->terms.text.ctx, batch->quads);
  gp_free(batch->terms.text.ctx, batch->rejected.bytes);
  gp_term_set_free(&batch->terms);
  *batch = (gp_batch){.terms = batch->terms};
}

#endif
