/* A document of which something was skipped and nothing was kept is an error: it is most likely in
 * another syntax or encoding. */
#ifndef GPART_IO_RDF_UNREAD_H
#define GPART_IO_RDF_UNREAD_H

#include "io/rdf/statements/statements.h"

/* How much there was before a document. */
typedef struct {
  size_t statements, skipped_bytes;
} gp_yield;

static inline gp_yield gp_yield_so_far(const gp_statements *statements) {
  return (gp_yield){statements->count, statements->skipped_text.length};
}

/* Judges the whole document that was read since `before`. */
gpart_status gp_check_yield(const gp_statements *statements, gp_yield before);

/* A portion tells nothing alone. Each is noted, and the notes of all, in order, are judged. */
void gp_note_yield(gp_buffer *yields, uint64_t document, const gp_statements *statements,
                   gp_yield before);
gpart_status gp_check_yields(const gp_buffer *yields);

#endif
