/* The baselines on libmetis: METIS alone, and after the plain label propagation of "How to
 * Partition a Billion-Node Graph" (Wang, Xiao, Shao, Wang). */
#include "partitioners/common/methods.h"

#ifdef GPART_HAVE_METIS

#include "host/runtime/isolate.h"
#include "host/runtime/phase.h"
#include "kernels/rules/hash.h"
#include "partitioners/balance/divide.h"
#include "partitioners/multilevel/coarsen.h"

#include <math.h>
#include <metis.h>

enum { MLP_ROUNDS = 5, MLP_STEPS = 4, MLP_VERTICES_PER_PART = 100, MLP_CLUSTERS_PER_PART = 32 };

typedef struct {
  idx_t *offsets, *targets, *edge_weights, *vertex_weights;
  idx_t count, k, seed, slack;
} metis_arrays;

static gpart_status convert(gp_scope *scope, const gp_csr *graph, metis_arrays *m) {
  const uint32_t n = graph->vertex_count;
  *m = (metis_arrays){gp_scope_alloc(scope, (size_t)n + 1, sizeof(idx_t)),
                      gp_scope_alloc(scope, graph->arc_count, sizeof(idx_t)),
                      gp_scope_alloc(scope, graph->arc_count, sizeof(idx_t)),
                      gp_scope_alloc(scope, n, sizeof(idx_t)), .count = (idx_t)n};
  if (gp_status(scope->ctx))
    return gp_status(scope->ctx);
  uint64_t weight = 0, volume = 0;
  for (uint32_t v = 0; v <= n; v++)
    m->offsets[v] = (idx_t)graph->offsets[v];
  for (uint32_t v = 0; v < n; v++) {
    m->vertex_weights[v] = (idx_t)graph->vertex_weights[v];
    weight += graph->vertex_weights[v];
  }
  for (uint64_t a = 0; a < graph->arc_count; a++) {
    m->targets[a] = (idx_t)graph->targets[a];
    m->edge_weights[a] = (idx_t)graph->edge_weights[a];
    volume += graph->edge_weights[a];
  }
  if (weight > IDX_MAX / 2 || volume > IDX_MAX / 2)
    return gp_fail(
        scope->ctx, GPART_BAD_INPUT,
        "the graph is too large for this METIS, which counts in %d bits; use --algo brgp",
        IDXTYPEWIDTH);
  return GPART_OK;
}

/* When a bisection leaves a side with no vertices, METIS leaves parts empty. Weights of at
 * most a part's share on several vertices for each part keep it from that. */
static bool suits_metis(const gp_csr *graph, const gp_packing *packing) {
  uint64_t heaviest = 0;
  for (uint32_t v = 0; v < graph->vertex_count; v++)
    heaviest = graph->vertex_weights[v] > heaviest ? graph->vertex_weights[v] : heaviest;
  return graph->vertex_count >= 2 * packing->k &&
         (packing->k == 2 || heaviest <= packing->total_weight / packing->k);
}

/* The result is METIS's status, and then the parts. */
static void partition_kway(const void *input, void *result) {
  metis_arrays m = *(const metis_arrays *)input;
  idx_t settings[METIS_NOPTIONS], constraints = 1, cut = 0, *out = result;
  METIS_SetDefaultOptions(settings);
  settings[METIS_OPTION_SEED] = m.seed;
  settings[METIS_OPTION_UFACTOR] = m.slack;
  out[0] = METIS_PartGraphKway(&m.count, &constraints, m.offsets, m.targets, m.vertex_weights, NULL,
                               m.edge_weights, &m.k, NULL, NULL, settings, &cut, out + 1);
}

/* METIS draws from rand(), takes over SIGTERM and SIGABRT, and cannot be interrupted. */
static void call_metis(gp_job *job, gp_scope *scope, metis_arrays *m, uint32_t *parts) {
  m->k = (idx_t)job->options->parts;
  m->seed = (idx_t)(job->options->seed % INT32_MAX);
  m->slack = (idx_t)fmax(1, round(job->options->imbalance * 1000));
  const size_t bytes = ((size_t)m->count + 1) * sizeof(idx_t);
  idx_t *out = gp_scope_alloc(scope, bytes, 1);
  if (!out || gp_call_isolated(job->ctx, "METIS", partition_kway, m, out, bytes))
    return;
  if (out[0] != METIS_OK)
    gp_fail(job->ctx, out[0] == METIS_ERROR_MEMORY ? GPART_NO_RESOURCE : GPART_BAD_INPUT,
            "METIS failed%s", out[0] == METIS_ERROR_MEMORY ? ": out of memory" : "");
  for (idx_t v = 0; v < m->count && out[0] == METIS_OK; v++)
    parts[v] = (uint32_t)out[v + 1];
}

static gpart_status divide_csr(gp_job *job, gp_held_csr graph, gp_packing packing,
                               uint32_t *parts) {
  gp_phase_begin(job->ctx, "metis");
  gp_scope scope = {.ctx = job->ctx};
  gp_csr host;
  metis_arrays arrays;
  if (!gp_csr_download(graph.device, &graph.csr, &scope, &host) &&
      !convert(&scope, &host, &arrays)) {
    packing.weights = host.vertex_weights;
    packing.count = host.vertex_count;
    if (suits_metis(&host, &packing)) {
      call_metis(job, &scope, &arrays, parts);
    } else {
      gp_warn(job->ctx,
              "the vertices are too few or too heavy for METIS to make %u parts, so they "
              "are only packed by weight; use fewer parts, or --algo brgp",
              packing.k);
      gp_pack(job->ctx, &packing, parts);
    }
  }
  gp_phase_end(job->ctx);
  return gp_scope_close(&scope);
}

static gpart_status divide_by_metis(gp_job *job, gp_link_graph *graph, uint32_t *parts) {
  return divide_csr(job, graph->held, graph->packing, parts);
}

static gpart_status divide_by_mlp(gp_job *job, gp_link_graph *graph, uint32_t *host_parts) {
  gp_hierarchy hierarchy = gp_hierarchy_of(job->device, &graph->held);
  const gp_coarsening coarsening = {
      .propagation = {.seed = gp_derive_seed(job->options->seed, 0),
                      .cap = graph->packing.limit / MLP_CLUSTERS_PER_PART + 1,
                      .steps = MLP_STEPS,
                      .score = GP_SCORE_CONNECTION},
      .total_weight = graph->packing.total_weight,
      .few_enough = graph->packing.k * MLP_VERTICES_PER_PART,
      .rounds = MLP_ROUNDS};
  gp_phase_begin(job->ctx, "coarsen");
  gp_coarsen(&hierarchy, &coarsening);
  gp_phase_end(job->ctx);

  const gp_held_csr coarsest = {hierarchy.device, hierarchy.graphs[hierarchy.top]};
  if (!gp_status(job->ctx) && !divide_csr(job, coarsest, graph->packing, host_parts))
    gp_hierarchy_set_parts(&hierarchy, host_parts);
  while (hierarchy.top > 0)
    gp_uncoarsen(&hierarchy);
  hierarchy.device->ops->download(hierarchy.device, host_parts, hierarchy.parts,
                                  graph->packing.count * sizeof *host_parts);
  gp_hierarchy_free(&hierarchy);
  return gp_status(job->ctx);
}

gpart_status gp_metis(gp_job *job) {
  const gp_vertices *vertices = &job->placement->vertices;
  return gp_divide_groups(job, vertices->of_term, vertices->count, divide_by_metis);
}

gpart_status gp_mlp(gp_job *job) {
  const gp_vertices *vertices = &job->placement->vertices;
  return gp_divide_groups(job, vertices->of_term, vertices->count, divide_by_mlp);
}

#endif
