/* Joins statements that were read apart, with the ids that reading them in turn would give. */
#ifndef GPART_IO_RDF_STATEMENTS_MERGE_H
#define GPART_IO_RDF_STATEMENTS_MERGE_H

#include "io/rdf/statements/statements.h"

/* Statements with ids of their own, to which nothing more is added. */
typedef struct {
  gp_statements statements;
  gp_term_entry *terms; /* by id */
  bool has_blank_nodes;
} gp_sealed;

/* Moves the statements, and leaves them empty. Free the result after a failure too. */
gpart_status gp_seal(gp_statements *statements, gp_sealed *sealed);
void gp_sealed_free(gpart_context *ctx, gp_sealed *sealed);

/* Appends the parts in order, on all threads, and frees them. */
gpart_status gp_statements_merge(gp_statements *statements, gp_sealed *parts, size_t count);

#endif
