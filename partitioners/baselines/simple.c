/* The baselines that do not look at the links. */
#include "host/runtime/threads.h"
#include "kernels/rules/hash.h"
#include "partitioners/common/methods.h"
#include "partitioners/common/pack.h"
#include "partitioners/common/text_hash.h"

gpart_status gp_by_hash(gp_job *job) {
  const gp_vertices *vertices = &job->placement->vertices;
#pragma omp parallel for num_threads(gp_threads_for(job->ctx, vertices->count))
  for (uint32_t v = 0; v < vertices->count; v++)
    job->placement->owners[vertices->terms[v]] =
        gp_hashed_part(gp_term_text(&job->graph->terms, vertices->terms[v]), job->options->seed,
                       job->options->parts);
  return GPART_OK;
}

gpart_status gp_by_property(gp_job *job) {
  const gp_graph *graph = job->graph;
  const uint32_t k = job->options->parts;
  gp_scope scope = {.ctx = job->ctx};
  uint64_t *triples = gp_scope_zeroed(&scope, graph->predicate_count, sizeof *triples);
  uint32_t *parts = gp_scope_alloc(&scope, graph->predicate_count, sizeof *parts);
  if (gp_status(job->ctx))
    return gp_scope_close(&scope);
  for (uint64_t t = 0; t < graph->triple_count; t++)
    triples[graph->predicates[t]]++;
  const gp_packing packing = {triples, graph->predicate_count, k,
                              gp_part_limit(graph->triple_count, k, job->options->imbalance),
                              graph->triple_count};
  gp_pack(job->ctx, &packing, parts); /* a large property may well not fit */
  if (!gp_status(job->ctx))
    for (uint64_t t = 0; t < graph->triple_count; t++)
      job->placement->primary_parts[t] = (uint16_t)parts[graph->predicates[t]];
  return gp_scope_close(&scope);
}

gpart_status gp_at_random(gp_job *job) {
  const uint64_t count = job->graph->triple_count, seed = gp_derive_seed(job->options->seed, 0);
#pragma omp parallel for num_threads(gp_threads_for(job->ctx, count))
  for (uint64_t t = 0; t < count; t++)
    job->placement->primary_parts[t] =
        (uint16_t)gp_hash_below((uint32_t)gp_derive_seed(seed, t), job->options->parts);
  return GPART_OK;
}
