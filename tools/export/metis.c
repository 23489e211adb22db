#include "tools/export/metis.h"

#include "host/runtime/memory.h"
#include "host/runtime/threads.h"

#include <inttypes.h>
#include <stdlib.h>

/* A neighbour is repeated for each link, in either direction. METIS allows no loops. */
typedef struct {
  uint64_t *offsets;
  uint32_t *neighbours;
} adjacency;

/* Advances offsets[v + 1] for each end of a link, and records the link once there is room. */
static void spread_links(const gp_graph *graph, const gp_vertices *vertices, adjacency *links) {
  for (uint32_t v = 0; v < vertices->count; v++) {
    const uint32_t subject = vertices->terms[v];
    for (uint64_t t = graph->offsets[subject]; t < graph->offsets[subject + 1]; t++) {
      const uint32_t object = graph->objects[t];
      if (object == subject || !gp_is_link(vertices->rule, graph->predicates[t], object))
        continue;
      const uint32_t u = vertices->of_term[object];
      const uint64_t at_v = links->offsets[v + 1]++, at_u = links->offsets[u + 1]++;
      if (links->neighbours) {
        links->neighbours[at_v] = u;
        links->neighbours[at_u] = v;
      }
    }
  }
}

static gpart_status build(gp_scope *scope, const gp_graph *graph, const gp_vertices *vertices,
                          adjacency *links) {
  links->offsets = gp_scope_zeroed(scope, vertices->count + 1, sizeof *links->offsets);
  if (!links->offsets)
    return gp_status(scope->ctx);
  spread_links(graph, vertices, links);
  uint64_t total = 0;
  for (uint32_t v = 0; v < vertices->count; v++) {
    const uint64_t degree = links->offsets[v + 1];
    links->offsets[v + 1] = total;
    total += degree;
  }
  links->neighbours = gp_scope_alloc(scope, total, sizeof *links->neighbours);
  if (links->neighbours)
    spread_links(graph, vertices, links);
  return gp_status(scope->ctx);
}

static int compare_vertices(const void *left, const void *right) {
  const uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
  return (a > b) - (a < b);
}

static uint64_t sort_and_count_edges(gpart_context *ctx, const adjacency *links, uint32_t count) {
  uint64_t ends = 0;
#pragma omp parallel for num_threads(gp_threads_for(ctx, count)) schedule(dynamic, 1024)           \
    reduction(+ : ends)
  for (uint32_t v = 0; v < count; v++) {
    uint32_t *row = links->neighbours + links->offsets[v];
    const uint64_t degree = links->offsets[v + 1] - links->offsets[v];
    qsort(row, degree, sizeof *row, compare_vertices);
    for (uint64_t i = 0; i < degree; i++)
      ends += i == 0 || row[i] != row[i - 1];
  }
  return ends / 2;
}

static void print_row(const adjacency *links, uint32_t v, uint64_t weight, FILE *stream) {
  fprintf(stream, "%" PRIu64, weight);
  const uint64_t end = links->offsets[v + 1];
  for (uint64_t first = links->offsets[v], next = first; first < end; first = next) {
    while (next < end && links->neighbours[next] == links->neighbours[first])
      next++;
    fprintf(stream, " %u %" PRIu64, links->neighbours[first] + 1, next - first);
  }
  fputc('\n', stream);
}

gpart_status gp_export_metis(gpart_context *ctx, const gp_graph *graph, const gp_vertices *vertices,
                             gp_balance balance, FILE *stream) {
  gp_scope scope = {.ctx = ctx};
  adjacency links = {0};
  if (build(&scope, graph, vertices, &links) || !links.neighbours)
    return gp_scope_close(&scope);
  const uint64_t edges = sort_and_count_edges(ctx, &links, vertices->count);
  fprintf(stream, "%u %" PRIu64 " 011\n", vertices->count, edges);
  for (uint32_t v = 0; v < vertices->count && !ferror(stream) && !gp_status(ctx); v++)
    print_row(&links, v, gp_vertex_weight(graph, balance, vertices->terms[v]), stream);
  return gp_scope_close(&scope);
}
