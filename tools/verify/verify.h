/* Recomputes every claim of an output folder from its files. */
#ifndef GPART_TOOLS_VERIFY_VERIFY_H
#define GPART_TOOLS_VERIFY_VERIFY_H

#include "host/model/graph.h"

/* What a verification that passed has looked at. */
typedef struct {
  uint32_t parts;
  uint64_t triples; /* distinct */
  uint64_t stored;  /* replicas included */
  bool shards;      /* the folder has text files */
} gp_verified;

/* `input` is the graph that the folder should hold, or NULL. A false claim is GPART_BAD_INPUT. */
gpart_status gp_verify(gpart_context *ctx, const char *folder, const gp_graph *input,
                       gp_verified *verified);

#endif
