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
  bool found; /* whether the current file was found in a folder or an archive, and not named */
  uint64_t visited;
  uint64_t done_bytes; /* of the files that are finished */
} gp_documents;

/* Fails if the path holds no document. */
gpart_status gp_documents_visit(gp_documents *documents, const char *path);
void gp_documents_visit_file(gp_documents *documents, const char *path);
/* Visits the members in these bytes of a zip file; see zip.h. */
void gp_documents_visit_segment(gp_documents *documents, const char *path, uint64_t begin,
                                uint64_t end);

/* Whether a file with this path within an archive is read. */
bool gp_documents_wants(const char *name);
gpart_status gp_fail_without_documents(gpart_context *ctx, const char *path);

#endif
