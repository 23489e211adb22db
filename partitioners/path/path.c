/* "Scalable SPARQL Querying using Path Partitioning" (Wu, Zhou, Yuan, Liu, Jin): give each start
 * vertex to a part, which then stores all that it reaches. */
#include "host/containers/order.h"
#include "host/runtime/phase.h"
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

/* What is merged is measured on the result: two groups in one part merge more than was planned. */
static gpart_status set_owners(gp_job *job, gp_scope *scope, const gp_digraph *graph,
                               const uint32_t *start_parts) {
  gp_placement *placement = job->placement;
  const uint32_t n = graph->out.vertex_count;
  uint32_t *parts = gp_scope_alloc(scope, n, sizeof *parts);
  bool *mixed = gp_scope_zeroed(scope, n, sizeof *mixed);
  placement->merged = gp_alloc_zeroed(job->ctx, job->graph->terms.count, sizeof(bool));
  if (gp_status(job->ctx) || gp_spread_labels(job->ctx, graph, start_parts, parts, mixed))
    return gp_status(job->ctx);
  for (uint32_t v = 0; v < n; v++) {
    placement->owners[placement->vertices.terms[v]] = parts[v];
    placement->merged[placement->vertices.terms[v]] = !mixed[v];
    placement->metrics.merged_vertices += !mixed[v];
  }
  placement->guarantee.closure = true;
  return gp_list_merged_classes(job);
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
  if (way == BY_HASH || !merge_and_assign(job, &graph, way, start_parts))
    set_owners(job, &scope, &graph, start_parts);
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
