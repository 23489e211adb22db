#include "host/model/vertices.h"

#include "host/model/ranks.h"
#include "host/runtime/threads.h"

static uint32_t *attached_objects(gpart_context *ctx, const gp_terms *terms, unsigned attach) {
  const uint32_t words = terms->count / 32 + 1;
  uint32_t *bits = gp_alloc_zeroed(ctx, words, sizeof *bits);
  if (!bits || !(attach & GP_ATTACH_LITERALS))
    return bits;
#pragma omp parallel for num_threads(gp_threads_for(ctx, terms->count))
  for (uint32_t word = 0; word < words; word++)
    for (uint32_t bit = 0; bit < 32 && word * 32 + bit < terms->count; bit++)
      bits[word] |= (uint32_t)gp_term_is_literal(terms, word * 32 + bit) << bit;
  return bits;
}

/* Sets of_term to 1 for the objects of links, and counts the links. */
static void mark_link_objects(gpart_context *ctx, const gp_graph *graph, gp_vertices *vertices) {
  const gp_link_rule rule = vertices->rule;
  uint32_t *marks = vertices->of_term;
  uint64_t links = 0;
#pragma omp parallel for num_threads(gp_threads_for(ctx, graph->triple_count)) reduction(+ : links)
  for (uint64_t t = 0; t < graph->triple_count; t++) {
    const uint32_t object = graph->objects[t];
    if (!gp_is_link(rule, graph->predicates[t], object))
      continue;
    links++;
    if (!__atomic_load_n(&marks[object], __ATOMIC_RELAXED))
      __atomic_store_n(&marks[object], 1, __ATOMIC_RELAXED);
  }
  vertices->link_count = links;
}

/* A term's home may have none of the links into it. */
static void unite_marks(gpart_context *ctx, const gp_graph *slice, uint32_t *marks) {
  uint64_t *masks = gp_alloc(ctx, slice->terms.count, sizeof *masks);
  if (!masks)
    return;
  for (uint32_t term = 0; term < slice->terms.count; term++)
    masks[term] = marks[term];
  ctx->ranks->unite(ctx, slice, masks);
  for (uint32_t term = 0; term < slice->terms.count; term++)
    marks[term] = (uint32_t)masks[term];
  gp_free(ctx, masks);
}

gpart_status gp_vertices_find(gpart_context *ctx, const gp_graph *graph, unsigned attach,
                              gp_vertices *vertices) {
  const uint32_t terms = graph->terms.count;
  *vertices = (gp_vertices){
      .rule = {attach & GP_ATTACH_TYPE ? gp_graph_find_predicate(graph, GP_RDF_TYPE) : GP_NONE,
               attached_objects(ctx, &graph->terms, attach), NULL},
      .terms = gp_alloc(ctx, terms, sizeof(uint32_t)),
      .of_term = gp_alloc_zeroed(ctx, terms, sizeof(uint32_t)),
  };
  if (!gp_status(ctx))
    mark_link_objects(ctx, graph, vertices);
  if (!gp_status(ctx) && gp_is_slice(graph))
    unite_marks(ctx, graph, vertices->of_term);
  if (gp_status(ctx)) {
    gp_vertices_free(ctx, vertices);
    return gp_status(ctx);
  }
  uint32_t count = 0;
  for (uint32_t term = 0; term < terms; term++) {
    const bool is_vertex =
        vertices->of_term[term] | (graph->offsets[term + 1] > graph->offsets[term]);
    vertices->of_term[term] = is_vertex ? count : GP_NONE;
    vertices->terms[count] = term;
    count += is_vertex;
  }
  vertices->count = count;
  return GPART_OK;
}

void gp_vertices_free(gpart_context *ctx, gp_vertices *vertices) {
  gp_free(ctx, vertices->rule.attached_objects);
  gp_free(ctx, vertices->rule.hubs);
  gp_free(ctx, vertices->terms);
  gp_free(ctx, vertices->of_term);
  *vertices = (gp_vertices){0};
}
