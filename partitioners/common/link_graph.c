#include "partitioners/common/link_graph.h"

#include "host/containers/order.h"
#include "host/runtime/threads.h"

static uint64_t job_limit(const gp_job *job) {
  const gp_vertices *vertices = &job->placement->vertices;
  uint64_t total = 0;
#pragma omp parallel for num_threads(gp_threads_for(job->ctx, vertices->count / 4)) reduction(+ : total)
  for (uint32_t v = 0; v < vertices->count; v++)
    total += gp_vertex_weight(job->graph, job->options->balance, vertices->terms[v]);
  return gp_part_limit(total, job->options->parts, job->options->imbalance);
}

gp_packing gp_weigh_groups(const gp_job *job, gp_scope *scope, const uint32_t *group_of_term,
                           uint32_t group_count) {
  const gp_vertices *vertices = &job->placement->vertices;
  uint64_t *weights = gp_scope_zeroed(scope, group_count, sizeof *weights);
  const uint64_t limit = job_limit(job);
  uint64_t total = 0;
  for (uint32_t v = 0; weights && v < vertices->count; v++) {
    const uint32_t term = vertices->terms[v];
    const uint64_t weight = gp_vertex_weight(job->graph, job->options->balance, term);
    GP_ASSERT(group_of_term[term] < group_count);
    uint64_t *group = &weights[group_of_term[term]];
    const uint64_t counted = *group + weight < limit ? weight : limit - *group;
    *group += counted;
    total += counted;
  }
  return (gp_packing){weights, group_count, job->options->parts, limit, total};
}

gpart_status gp_fill_empty_parts(gp_job *job, const gp_csr *graph, uint32_t *parts) {
  const uint32_t n = graph->vertex_count;
  uint32_t sizes[GP_MAX_PARTS] = {0}, used = 0;
  for (uint32_t v = 0; v < n; v++)
    used += sizes[parts[v]]++ == 0;
  if (used == job->options->parts)
    return GPART_OK;
  gp_scope scope = {.ctx = job->ctx};
  uint64_t *degrees = gp_scope_alloc(&scope, (size_t)n + 1, sizeof *degrees);
  job->device->ops->download(job->device, degrees, graph->offsets, (n + 1ULL) * sizeof *degrees);
  for (uint32_t v = 0; v < n && !gp_status(job->ctx); v++)
    degrees[v] = degrees[v + 1] - degrees[v];
  const uint32_t *order = gp_status(job->ctx) ? NULL : gp_order_by(&scope, degrees, n);
  for (uint32_t part = 0, i = 0; order && part < job->options->parts; part++)
    for (; sizes[part] == 0 && i < n; i++)
      if (sizes[parts[order[i]]] > 1) {
        sizes[parts[order[i]]]--;
        sizes[part]++;
        parts[order[i]] = part;
      }
  return gp_scope_close(&scope);
}

void gp_set_owners(gp_job *job, const uint32_t *group_of_term, const uint32_t *parts) {
  const gp_vertices *vertices = &job->placement->vertices;
#pragma omp parallel for num_threads(gp_threads_for(job->ctx, vertices->count / 4))
  for (uint32_t v = 0; v < vertices->count; v++)
    job->placement->owners[vertices->terms[v]] = parts[group_of_term[vertices->terms[v]]];
}
