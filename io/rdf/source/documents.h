/* Finds the documents in a path: a file, the files below a folder, or the members of an archive. */
#ifndef GPART_IO_RDF_SOURCE_DOCUMENTS_H
#define GPART_IO_RDF_SOURCE_DOCUMENTS_H

#include "io/rdf/source/source.h"

typedef struct {
  gpart_context *ctx;
  const char *encoding;
  /* Gets each document as UTF-8. A member's path is its archive's, a slash, and its own. */
  void (*visit)(void *user, const char *path, gp_source *text);
  /* If set, it gets each file in place of its documents, and nothing is opened. */
  void (*list)(void *user, const char *path);
  void *user;
  bool found; /* the current one lies in a folder or an archive */
  uint64_t visited;
  uint64_t done_bytes; /* of the files that are finished */
} gp_documents;

/* Fails if the path holds no document. */
gpart_status gp_documents_visit(gp_documents *documents, const char *path);
void gp_documents_visit_file(gp_documents *documents, const char *path);

#endif
