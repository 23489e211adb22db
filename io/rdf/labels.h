/* How blank nodes are labelled, and whether one label occurs in several documents. */
#ifndef GPART_IO_RDF_LABELS_H
#define GPART_IO_RDF_LABELS_H

#include "host/model/options.h"
#include "io/rdf/statements/batch.h"

/* Sets the prefixes of the document with this number. */
void gp_label_document(gp_document *document, uint64_t number, const gp_read_options *options);

typedef struct {
  uint64_t hash; /* of the label as it was written */
  uint64_t document;
} gp_label;

/* Those of the labelled blank nodes, for the caller to free; none if the documents share them. */
gp_label *gp_list_labels(gpart_context *ctx, const gp_terms *terms, const gp_read_options *options,
                         size_t *count);
bool gp_any_label_recurs(gpart_context *ctx, const gp_label *labels, size_t count);
void gp_note_recurring_labels(gpart_context *ctx);

#endif
