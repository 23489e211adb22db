/* "Scalable SPARQL Querying using Path Partitioning" (Wu, Zhou, Yuan, Liu, Jin): give each start
 * vertex to a part, which then stores all that it reaches. */
#include "host/containers/order.h"
#include "host/runtime/phase.h"
#include "partitioners/balance/even.h"
#include "partitioners/common/methods.h"
#include "partitioners/common/text_hash.h"
#include "partitioners/path/assign.h"
#include "partitioners/path/classes.h"
#include "partitioners/path/path_counts.h"

typedef enum { BY_CLASS, BY_VERTEX, BY_HASH } merging;

static gpart_status merge_vertices(gpart_context *ctx, gp_merger *merger,
                                   const double *path_counts) {
  const uint32_t n = merger->graph->out.vertex_count;
  gp_scope scope = {.ctx = ctx};
  uint32_t *open = gp_scope_alloc(&scope, n, sizeof *open), count = 0;
  uint64_t *keys = gp_scope_alloc(&scope, n, sizeof *keys);
  for (uint32_t v = 0; open && keys && v < n; v++)
    if (merger->verdicts[merger->graph->component[v]] == GP_UNSETTLED) {
      keys[count] = gp_key_of_double(path_counts[v]);
      open[count++] = v;
    }
  const uint32_t *rising = gp_order_by(&scope, keys, count);
  for (uint32_t i = 0; rising && i < count; i++)
    gp_merge(merger, open[rising[i]]);
  return gp_scope_close(&scope);
}

static gpart_status merge_and_assign(gp_job *job, const gp_digraph *graph, merging way,
                                     uint32_t *start_parts) {
  gpart_context *ctx = job->ctx;
  const gp_path_options *options = &job->options->path;
  gp_scope scope = {.ctx = ctx}, counts_scope = {.ctx = ctx};

  gp_phase_begin(ctx, "weigh");
  const double *path_counts = gp_estimate_path_counts(job, &counts_scope, graph);
  gp_phase_end(ctx);

  gp_phase_begin(ctx, "merge");
  gp_merger merger;
  if (path_counts && !gp_merger_new(job, &scope, graph, &merger) && way == BY_CLASS)
    gp_merge_classes(job, &merger, path_counts);
  if (!gp_status(ctx) &&
      (way == BY_VERTEX || !(options->merge_classes || options->partial_classes)))
    merge_vertices(ctx, &merger, path_counts);
  gp_scope_close(&counts_scope);
  gp_phase_end(ctx);

  gp_phase_begin(ctx, "assign");
  if (!gp_status(ctx))
    gp_assign_groups(job, &merger, start_parts);
  gp_phase_end(ctx);
  return gp_scope_close(&scope);
}

static gpart_status set_owners(gp_job *job, const gp_digraph *graph, const uint32_t *start_parts) {
  const gp_vertices *vertices = &job->placement->vertices;
  uint32_t *parts = gp_alloc(job->ctx, vertices->count, sizeof *parts);
  if (parts && !gp_spread_labels(job->ctx, graph, start_parts, parts, NULL))
    for (uint32_t v = 0; v < vertices->count; v++)
      job->placement->owners[vertices->terms[v]] = parts[v];
  gp_free(job->ctx, parts);
  return gp_status(job->ctx);
}

/* --balance stored: single starts leave their groups, each with what it is the first to reach. */
static void split_heavy_groups(gp_job *job, const gp_digraph *graph) {
  const gp_vertices *vertices = &job->placement->vertices;
  gp_scope scope = {.ctx = job->ctx};
  uint32_t *indexes = gp_scope_alloc(&scope, graph->start_count, sizeof *indexes);
  uint32_t *firsts = gp_scope_alloc(&scope, vertices->count, sizeof *firsts);
  uint32_t *of_term = gp_scope_alloc(&scope, job->graph->terms.count, sizeof *of_term);
  for (uint32_t i = 0; indexes && i < graph->start_count; i++)
    indexes[i] = i;
  if (!gp_status(job->ctx) && !gp_spread_labels(job->ctx, graph, indexes, firsts, NULL)) {
    for (uint32_t term = 0; term < job->graph->terms.count; term++)
      of_term[term] =
          vertices->of_term[term] == GP_NONE ? GP_NONE : firsts[vertices->of_term[term]];
    gp_even_groups(job, of_term, graph->start_count);
  }
  gp_scope_close(&scope);
}

static gpart_status run(gp_job *job, merging way) {
  gp_scope scope = {.ctx = job->ctx};
  gp_digraph graph;
  gp_phase_begin(job->ctx, "start");
  gp_digraph_build(job, &scope, &graph);
  gp_phase_end(job->ctx);
  uint32_t *start_parts = gp_scope_alloc(&scope, graph.start_count, sizeof *start_parts);
  if (gp_status(job->ctx))
    return gp_scope_close(&scope);
  for (uint32_t i = 0; way == BY_HASH && i < graph.start_count; i++)
    start_parts[i] = gp_hashed_part(
        gp_term_text(&job->graph->terms, job->placement->vertices.terms[graph.starts[i]]),
        job->options->seed, job->options->parts);
  job->placement->guarantee.closure = true;
  if ((way == BY_HASH || !merge_and_assign(job, &graph, way, start_parts)) &&
      !set_owners(job, &graph, start_parts) && way != BY_HASH &&
      job->options->balance == GP_BALANCE_STORED && graph.start_count > 1 &&
      !gp_is_even(gp_measure_evenness(job)))
    split_heavy_groups(job, &graph);
  return gp_scope_close(&scope);
}

gpart_status gp_path(gp_job *job) {
  return run(job, BY_CLASS);
}

gpart_status gp_path_bm(gp_job *job) {
  return run(job, BY_VERTEX);
}

gpart_status gp_path_hash(gp_job *job) {
  return run(job, BY_HASH);
}
