#include "host/model/graph.h"

#include "host/containers/buffer.h"

uint32_t gp_graph_find_predicate(const gp_graph *graph, const char *spelling) {
  const gp_text sought = gp_text_of(spelling);
  for (uint32_t p = 0; p < graph->predicate_count; p++)
    if (gp_text_equal(gp_term_text(&graph->terms, graph->predicate_terms[p]), sought))
      return p;
  return GP_NONE;
}

uint32_t gp_row_of(const uint64_t *offsets, uint32_t rows, uint32_t from, uint64_t index) {
  GP_ASSERT(from <= rows && offsets[from] <= index);
  uint64_t row = from;
  uint64_t step = 1;
  for (; row + step < rows && offsets[row + step] <= index; step *= 2)
    row += step;
  for (step /= 2; step > 0; step /= 2)
    if (row + step < rows && offsets[row + step] <= index)
      row += step;
  return (uint32_t)row;
}

void gp_graph_free(gpart_context *ctx, gp_graph *graph) {
  gp_free(ctx, graph->terms.offsets);
  gp_free(ctx, graph->terms.text);
  gp_free(ctx, graph->predicate_terms);
  gp_free(ctx, graph->offsets);
  gp_free(ctx, graph->predicates);
  gp_free(ctx, graph->objects);
  gp_free(ctx, graph->memberships);
  gp_free(ctx, graph->skipped_text.bytes);
  gp_free(ctx, graph->ids);
  *graph = (gp_graph){0};
}
