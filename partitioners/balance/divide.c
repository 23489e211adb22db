#include "partitioners/balance/divide.h"

#include "partitioners/balance/stored.h"

#include <inttypes.h>
#include <string.h>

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

static void mend_overweight(gp_job *job, const gp_packing *packing, uint32_t *parts) {
  if (gp_repack(job->ctx, packing, parts))
    return;
  uint32_t *packed = gp_alloc(job->ctx, packing->count, sizeof *packed);
  if (packed && gp_pack(job->ctx, packing, packed))
    memcpy(parts, packed, packing->count * sizeof *parts);
  else if (!gp_status(job->ctx) && job->options->balance != GP_BALANCE_STORED)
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
  return gp_status(job->ctx) ? gp_status(job->ctx) : gp_fill_empty_parts(job, graph, 1, parts);
}

gpart_status gp_divide_groups(gp_job *job, const uint32_t *group_of_term, uint32_t group_count,
                              gp_divider divide) {
  gp_scope scope = {.ctx = job->ctx};
  gp_link_graph graph = {.packing = gp_weigh_groups(job, &scope, group_of_term, group_count)};
  uint32_t *parts = gp_scope_zeroed(&scope, group_count, sizeof *parts);
  if (gp_status(job->ctx))
    return gp_scope_close(&scope);
  if (job->options->balance != GP_BALANCE_STORED)
    warn_of_heavy_vertex(job, graph.packing.limit);
  if (graph.packing.k > 1 && group_count > 1 && !gp_build_link_graph(job, group_of_term, &graph) &&
      !divide(job, &graph, parts) && !keep_balance_promise(job, &graph, parts) &&
      job->options->balance == GP_BALANCE_STORED)
    gp_balance_stored(job, &graph, group_of_term, parts);
  gp_release_link_graph(&graph);
  gp_set_owners(job, group_of_term, parts);
  return gp_scope_close(&scope);
}
