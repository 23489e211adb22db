/* A graph as one --attach sees it: which triples are links, and which terms are vertices. */
#ifndef GPART_HOST_MODEL_VERTICES_H
#define GPART_HOST_MODEL_VERTICES_H

#include "host/model/graph.h"
#include "host/model/options.h"

typedef struct {
  gp_link_rule rule;
  uint64_t link_count;
  uint32_t count;
  uint32_t *terms;   /* the term of each vertex, ascending */
  uint32_t *of_term; /* the vertex of each term, or GP_NONE */
} gp_vertices;

gpart_status gp_vertices_find(gpart_context *ctx, const gp_graph *graph, unsigned attach,
                              gp_vertices *vertices);
void gp_vertices_free(gpart_context *ctx, gp_vertices *vertices);

/* What the vertex of this term weighs. `stored` starts out as `triples`. */
static inline uint64_t gp_vertex_weight(const gp_graph *graph, gp_balance balance, uint32_t term) {
  const uint64_t triples = graph->offsets[term + 1] - graph->offsets[term];
  return balance == GP_BALANCE_VERTICES || triples == 0 ? 1 : triples;
}

#endif
