#include "partitioners/common/link_graph.h"

#include "host/containers/order.h"
#include "host/runtime/phase.h"
#include "host/runtime/threads.h"
#include "kernels/choice.h"
#include "kernels/footprint.h"
#include "partitioners/common/triples.h"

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

gpart_status gp_fill_empty_parts(gp_job *job, const gp_link_graph *graph, uint64_t least,
                                 uint32_t *parts) {
  const uint32_t n = graph->packing.count;
  const uint64_t *weights = graph->packing.weights;
  uint32_t sizes[GP_MAX_PARTS] = {0}, used = 0;
  for (uint32_t v = 0; v < n; v++)
    used += weights[v] >= least && sizes[parts[v]]++ == 0;
  if (used == job->options->parts)
    return GPART_OK;
  gp_scope scope = {.ctx = job->ctx};
  uint64_t *degrees = gp_scope_alloc(&scope, (size_t)n + 1, sizeof *degrees);
  gp_device *device = graph->held.device;
  device->ops->download(device, degrees, graph->held.csr.offsets, (n + 1ULL) * sizeof *degrees);
  for (uint32_t v = 0; v < n && !gp_status(job->ctx); v++)
    degrees[v] = degrees[v + 1] - degrees[v];
  const uint32_t *order = gp_status(job->ctx) ? NULL : gp_order_by(&scope, degrees, n);
  for (uint32_t part = 0, i = 0; order && part < job->options->parts; part++)
    for (; sizes[part] == 0 && i < n; i++)
      if (weights[order[i]] >= least && sizes[parts[order[i]]] > 1) {
        sizes[parts[order[i]]]--;
        sizes[part]++;
        parts[order[i]] = part;
      }
  return gp_scope_close(&scope);
}

gpart_status gp_build_link_graph(gp_job *job, const uint32_t *group_of_term, gp_link_graph *graph) {
  const uint64_t terms = job->graph->terms.count, triples = job->graph->triple_count;
  gp_phase_begin(job->ctx, "build");
  gp_device *device =
      gp_device_for(job->device, GP_STEP_BUILD, false,
                    gp_triples_bytes(terms, triples) + terms * sizeof *group_of_term +
                        gp_build_bytes(graph->packing.count, job->placement->vertices.link_count));
  gp_device_scope on_device = {.device = device};
  const gp_device_triples shared = gp_share_triples(job, &on_device, 0, triples);
  const uint32_t *groups = gp_device_share(&on_device, group_of_term, terms, sizeof *groups);
  graph->held.device = device;
  device->ops->build_csr(device, &shared, groups, graph->packing.count, &graph->held.csr);
  device->ops->upload(device, graph->held.csr.vertex_weights, graph->packing.weights,
                      graph->packing.count * sizeof(uint64_t));
  gp_phase_end(job->ctx);
  return gp_device_scope_close(&on_device);
}

void gp_release_link_graph(gp_link_graph *graph) {
  if (graph->held.device)
    gp_csr_release(graph->held.device, &graph->held.csr);
}

void gp_set_owners(gp_job *job, const uint32_t *group_of_term, const uint32_t *parts) {
  const gp_vertices *vertices = &job->placement->vertices;
#pragma omp parallel for num_threads(gp_threads_for(job->ctx, vertices->count / 4))
  for (uint32_t v = 0; v < vertices->count; v++)
    job->placement->owners[vertices->terms[v]] = parts[group_of_term[vertices->terms[v]]];
}
