#include "partitioners/common/triples.h"

#include "host/runtime/threads.h"

static const uint64_t *share_offsets(const gp_job *job, gp_device_scope *scope, uint64_t begin,
                                     uint64_t end) {
  const uint64_t count = job->graph->terms.count + 1ULL, *offsets = job->graph->offsets;
  if (end - begin == job->graph->triple_count)
    return gp_device_share(scope, offsets, count, sizeof *offsets);
  uint64_t *clamped = gp_alloc(job->ctx, count, sizeof *clamped);
  if (!clamped)
    return NULL;
#pragma omp parallel for num_threads(gp_threads_for(job->ctx, count / 8))
  for (uint64_t term = 0; term < count; term++)
    clamped[term] = offsets[term] < begin ? 0 : (offsets[term] < end ? offsets[term] : end) - begin;
  uint64_t *on_device = gp_device_alloc(scope, count, sizeof *on_device);
  scope->device->ops->upload(scope->device, on_device, clamped, count * sizeof *clamped);
  gp_free(job->ctx, clamped);
  return on_device;
}

static const uint32_t *share_any(gp_device_scope *scope, const uint32_t *host, uint64_t count) {
  return host ? gp_device_share(scope, host, count, sizeof *host) : NULL;
}

gp_device_triples gp_share_triples(const gp_job *job, gp_device_scope *scope, uint64_t begin,
                                   uint64_t end) {
  const gp_graph *graph = job->graph;
  const gp_link_rule rule = job->placement->vertices.rule;
  const uint64_t bit_words = graph->terms.count / 32 + 1;
  return (gp_device_triples){
      .term_count = graph->terms.count,
      .predicate_count = graph->predicate_count,
      .triple_count = end - begin,
      .offsets = share_offsets(job, scope, begin, end),
      .predicates =
          gp_device_share(scope, graph->predicates + begin, end - begin, sizeof(uint32_t)),
      .objects = gp_device_share(scope, graph->objects + begin, end - begin, sizeof(uint32_t)),
      .rule = {rule.attached_predicate, share_any(scope, rule.attached_objects, bit_words),
               share_any(scope, rule.hubs, bit_words)},
      .link_weights = share_any(scope, job->link_weights, graph->predicate_count),
  };
}
