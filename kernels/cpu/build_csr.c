/* The undirected graph of the links, by a counting sort with a histogram for each range. */
#include "kernels/cpu/operations.h"
#include "kernels/cpu/rows.h"

/* Counts the range's arcs in `cursors`; or, given a graph, writes them at the cursors. */
static inline void visit_links(const gp_device_triples *triples, const uint32_t *vertex_of_term,
                               gp_row_range subjects, uint64_t *cursors, const gp_csr *graph) {
  const gp_link_rule rule = triples->rule;
  for (uint32_t s = subjects.begin; s < subjects.end; s++) {
    const uint32_t from = vertex_of_term[s];
    const uint64_t end = triples->offsets[s + 1];
    for (uint64_t t = triples->offsets[s]; t < end; t++) {
      if (!gp_is_link(rule, triples->predicates[t], triples->objects[t]) ||
          gp_is_hub(rule, triples->objects[t]))
        continue;
      const uint32_t to = vertex_of_term[triples->objects[t]];
      GP_ASSERT(from != GP_NONE && to != GP_NONE);
      if (to == from)
        continue;
      const uint64_t out = cursors[from]++, back = cursors[to]++;
      if (graph) {
        graph->targets[out] = to;
        graph->targets[back] = from;
      }
      if (graph && triples->link_weights)
        graph->edge_weights[out] = graph->edge_weights[back] =
            triples->link_weights[triples->predicates[t]];
    }
  }
}

static void counts_to_cursors(gp_csr *graph, uint64_t *cursors, int ranges) {
  const uint64_t n = graph->vertex_count;
  uint64_t total = 0;
  for (uint64_t v = 0; v < n; v++) {
    graph->offsets[v] = total;
    for (int range = 0; range < ranges; range++) {
      const uint64_t count = cursors[range * n + v];
      cursors[range * n + v] = total;
      total += count;
    }
  }
  graph->offsets[n] = total;
}

typedef struct {
  const gp_csr *graph;
  const uint64_t *ends;
  bool weighted;
} unmerged_rows;

static void add_row(const void *source, uint32_t row, gp_tally *tally) {
  const unmerged_rows *rows = source;
  gp_tally local = *tally;
  const uint32_t *targets = rows->graph->targets;
  for (uint64_t a = rows->graph->offsets[row], end = rows->ends[row]; a < end; a++)
    gp_tally_add(&local, targets[a], rows->weighted ? rows->graph->edge_weights[a] : 1);
  tally->count = local.count;
}

void gp_cpu_build_csr(gp_device *device, const gp_device_triples *triples,
                      const uint32_t *vertex_of_term, uint32_t vertex_count, gp_csr *graph) {
  gpart_context *ctx = device->ctx;
  const uint64_t n = vertex_count;
  *graph = (gp_csr){.vertex_count = vertex_count};
  if (gp_status(ctx))
    return;
  /* The histograms together take no more memory than the triples. */
  const uint64_t affordable = triples->triple_count / (n + 1) + 1;
  const int threads = gp_threads_for(ctx, triples->triple_count);
  const int ranges = affordable < (uint64_t)threads ? (int)affordable : threads;
  uint64_t *cursors = gp_alloc_zeroed(ctx, n * ranges, sizeof *cursors);
  graph->offsets = gp_alloc(ctx, n + 1, sizeof *graph->offsets);
  graph->vertex_weights = gp_alloc(ctx, n, sizeof *graph->vertex_weights);
  if (!gp_status(ctx)) {
#pragma omp parallel for num_threads(ranges)
    for (int i = 0; i < ranges; i++)
      visit_links(triples, vertex_of_term,
                  gp_row_range_of(triples->offsets, triples->term_count, i, ranges),
                  cursors + i * n, NULL);
    counts_to_cursors(graph, cursors, ranges);
    graph->targets = gp_alloc(ctx, graph->offsets[n], sizeof *graph->targets);
    graph->edge_weights = gp_alloc(ctx, graph->offsets[n], sizeof *graph->edge_weights);
  }
  if (!gp_status(ctx)) {
#pragma omp parallel for num_threads(ranges)
    for (int i = 0; i < ranges; i++)
      visit_links(triples, vertex_of_term,
                  gp_row_range_of(triples->offsets, triples->term_count, i, ranges),
                  cursors + i * n, graph);
    gp_merge_rows(
        ctx, graph, add_row,
        &(unmerged_rows){graph, cursors + (ranges - 1) * n, triples->link_weights != NULL});
  }
  gp_free(ctx, cursors);
}
