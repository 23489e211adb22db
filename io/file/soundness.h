/* Checks of arrays that came from a file, before they are trusted as a graph. */
#ifndef GPART_IO_FILE_SOUNDNESS_H
#define GPART_IO_FILE_SOUNDNESS_H

#include "host/model/graph.h"

/* Whether each term lies in `text_bytes` of text, and begins as a term does. */
bool gp_terms_are_sound(const gp_terms *terms, uint64_t text_bytes);

/* What breaks the invariants of host/model/graph.h, in words for a message, or NULL if nothing
 * does. */
const char *gp_graph_flaw(gpart_context *ctx, const gp_graph *graph, uint64_t text_bytes);

#endif
