#include "partitioners/link_graph.h"

#include "host/order.h"
#include "host/phase.h"
#include "host/threads.h"
#include "partitioners/stored_balance.h"

#include <inttypes.h>
#include <string.h>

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
    uint64_t *group = &weights[group_of_term[term]];
    const uint64_t counted = *group + weight < limit ? weight : limit - *group;
    *group += counted;
    total += counted;
  }
  return (gp_packing){weights, group_count, job->options->parts, limit, total};
}

static void warn_of_heavy_vertex(const gp_job *job, uint64_t limit) {
  const gp_vertices *vertices = &job->placement->vertices;
  uint64_t heaviest = limit;
  gp_text text = {0};
  for (uint32_t v = 0; v < vertices->count; v++) {
    const uint64_t weight = gp_vertex_weight(job->graph, job->options->balance, vertices->terms[v]);
    if (weight > heaviest) {
      heaviest = weight;
      text = gp_term_text(&job->graph->terms, vertices->terms[v]);
    }
  }
  if (text.bytes)
    gp_warn(job->ctx,
            "%.*s alone weighs %" PRIu64 ", more than the %" PRIu64 " that a part may; its part is "
            "above the bound. Use fewer parts, or --balance vertices",
            (int)(text.length < 300 ? text.length : 300), text.bytes, heaviest, limit);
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

static void mend_overweight(gp_job *job, const gp_packing *packing, uint32_t *parts) {
  if (gp_repack(job->ctx, packing, parts))
    return;
  uint32_t *packed = gp_alloc(job->ctx, packing->count, sizeof *packed);
  if (packed && gp_pack(job->ctx, packing, packed))
    memcpy(parts, packed, packing->count * sizeof *parts);
  else if (!gp_status(job->ctx))
    gp_warn(job->ctx,
            "the vertices are too few and too heavy to be packed into %u parts of at most %" PRIu64
            "; use fewer parts, or a larger --imbalance",
            packing->k, packing->limit);
  gp_free(job->ctx, packed);
}

static gpart_status keep_balance_promise(gp_job *job, const gp_link_graph *graph, uint32_t *parts) {
  const gp_packing *packing = &graph->packing;
  uint64_t loads[GP_MAX_PARTS] = {0};
  for (uint32_t v = 0; v < packing->count; v++)
    loads[parts[v]] += packing->weights[v];
  bool overweight = false;
  for (uint32_t part = 0; part < packing->k; part++)
    overweight |= loads[part] > packing->limit;
  if (overweight)
    mend_overweight(job, packing, parts);
  return gp_status(job->ctx) ? gp_status(job->ctx) : gp_fill_empty_parts(job, &graph->csr, parts);
}

static gpart_status build(gp_job *job, const uint32_t *group_of_term, gp_link_graph *graph) {
  gp_device *device = job->device;
  gp_phase_begin(job->ctx, "build");
  gp_device_scope on_device = {.device = device};
  const uint32_t *groups =
      gp_device_share(&on_device, group_of_term, job->triples.term_count, sizeof *groups);
  device->ops->build_csr(device, &job->triples, groups, graph->packing.count, &graph->csr);
  device->ops->upload(device, graph->csr.vertex_weights, graph->packing.weights,
                      graph->packing.count * sizeof(uint64_t));
  gp_phase_end(job->ctx);
  return gp_device_scope_close(&on_device);
}

gpart_status gp_divide_groups(gp_job *job, const uint32_t *group_of_term, uint32_t group_count,
                              gp_divider divide) {
  gp_scope scope = {.ctx = job->ctx};
  gp_link_graph graph = {.packing = gp_weigh_groups(job, &scope, group_of_term, group_count)};
  uint32_t *parts = gp_scope_zeroed(&scope, group_count, sizeof *parts);
  if (gp_status(job->ctx))
    return gp_scope_close(&scope);
  warn_of_heavy_vertex(job, graph.packing.limit);
  if (graph.packing.k > 1 && group_count > 1 && !build(job, group_of_term, &graph) &&
      !divide(job, &graph, parts) && !keep_balance_promise(job, &graph, parts) &&
      job->options->balance == GP_BALANCE_STORED)
    gp_balance_stored(job, &graph, group_of_term, parts);
  gp_csr_release(job->device, &graph.csr);
  gp_set_owners(job, group_of_term, parts);
  return gp_scope_close(&scope);
}

void gp_set_owners(gp_job *job, const uint32_t *group_of_term, const uint32_t *parts) {
  const gp_vertices *vertices = &job->placement->vertices;
#pragma omp parallel for num_threads(gp_threads_for(job->ctx, vertices->count / 4))
  for (uint32_t v = 0; v < vertices->count; v++)
    job->placement->owners[vertices->terms[v]] = parts[group_of_term[vertices->terms[v]]];
}
