/* All the statements that were read, in input order, and the graph that they make. */
#ifndef GPART_IO_RDF_STATEMENTS_STATEMENTS_H
#define GPART_IO_RDF_STATEMENTS_STATEMENTS_H

#include "host/model/dictionary.h"
#include "io/rdf/statements/batch.h"
#include "io/rdf/statements/rows.h"

/* Start with `gp_statements statements = {.dictionary.ctx = ctx}`. */
typedef struct {
  gp_dictionary dictionary;
  gp_row_entry *triples; /* subject, predicate, object */
  uint32_t *graphs;      /* NULL until one has a name */
  size_t count, triple_capacity, graph_capacity;
  uint64_t skipped;
  gp_buffer skipped_text;
} gp_statements;

/* Makes room for `total` statements, and with `graphs` for their graphs' names. */
bool gp_statements_reserve(gp_statements *s, size_t total, bool graphs);
gpart_status gp_statements_add(gp_statements *statements, gp_batch *batches, size_t count);
/* Adds a statement whose terms the dictionary has already. Returns false when out of memory. */
bool gp_statements_append(gp_statements *statements, gp_quad quad);
/* Uses the statements up. The caller frees both them and, after a failure, the graph. */
gpart_status gp_statements_to_graph(gp_statements *statements, gp_graph *graph);
void gp_statements_free(gp_statements *statements);

#endif
