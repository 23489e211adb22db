/* The URI hierarchy of a term: its host's labels from the right, less a leading "www", and then
 * the pieces of its path, query and fragment. Without a host, as in urn:a:b, colons divide too. */
#ifndef GPART_PARTITIONERS_SHAPE_PREFIX_H
#define GPART_PARTITIONERS_SHAPE_PREFIX_H

#include "host/model/graph.h"
#include "host/model/options.h"

/* A hash of the first `level` steps of the term's hierarchy. A term with fewer, such as a blank
 * node, stands alone, as all do above GP_MAX_HIERARCHY: its key is a hash of its whole text. */
uint64_t gp_prefix_key(gp_text term, uint32_t level, uint64_t seed);

static inline bool gp_key_stands_alone(uint64_t key) {
  return key & 1U;
}

#endif
