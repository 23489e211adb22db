#include "host/model/hubs.h"

#include "host/containers/counters.h"
#include "host/runtime/threads.h"

uint64_t gp_usual_hub_links(uint64_t triples, uint32_t k) {
  enum { SHARE = 16, LEAST = 4 };
  const uint64_t links = triples / SHARE / k;
  return links > LEAST ? links : LEAST;
}

const uint64_t *gp_count_links_into(gp_scope *scope, const gp_graph *graph, gp_link_rule rule) {
  uint64_t *links = gp_scope_zeroed(scope, graph->terms.count, sizeof *links);
  if (!links)
    return NULL;
#pragma omp parallel num_threads(gp_threads_for(scope->ctx, graph->triple_count))
  {
    gp_counters counters = {.shared = links};
#pragma omp for nowait
    for (uint64_t t = 0; t < graph->triple_count; t++)
      if (gp_is_link(rule, graph->predicates[t], graph->objects[t]))
        gp_counters_add(&counters, graph->objects[t], 1);
    gp_counters_flush(&counters);
  }
  return links;
}

static void add_hub(gp_hubs *hubs, gp_hub hub) {
  hubs->count++;
  hubs->links += hub.links;
  for (gp_hub *named = hubs->largest; named < hubs->largest + GP_NAMED_HUBS; named++)
    if (hub.links > named->links || (hub.links == named->links && hub.term < named->term)) {
      const gp_hub displaced = *named;
      *named = hub;
      hub = displaced;
    }
}

static void mark_entered(gpart_context *ctx, const gp_graph *graph, gp_link_rule rule,
                         bool *entered) {
#pragma omp parallel for num_threads(gp_threads_for(ctx, graph->triple_count))
  for (uint64_t t = 0; t < graph->triple_count; t++) {
    bool *mark = &entered[graph->predicates[t]];
    if (!__atomic_load_n(mark, __ATOMIC_RELAXED) &&
        gp_enters_hub(rule, graph->predicates[t], graph->objects[t]))
      __atomic_store_n(mark, true, __ATOMIC_RELAXED);
  }
}

gpart_status gp_hubs_find(gpart_context *ctx, const gp_graph *graph, const uint64_t *links_into,
                          uint64_t above, gp_vertices *vertices, gp_hubs *hubs) {
  gp_hubs_drop(ctx, vertices, hubs);
  uint32_t *bits = gp_alloc_zeroed(ctx, graph->terms.count / 32 + 1, sizeof *bits);
  vertices->rule.hubs = bits;
  hubs->above = above;
  hubs->entered = gp_alloc_zeroed(ctx, graph->predicate_count, sizeof *hubs->entered);
  for (uint32_t term = 0; bits && hubs->entered && term < graph->terms.count; term++)
    if (links_into[term] > above) {
      bits[term / 32] |= 1U << term % 32;
      add_hub(hubs, (gp_hub){term, links_into[term]});
    }
  if (hubs->count > 0)
    mark_entered(ctx, graph, vertices->rule, hubs->entered);
  else
    gp_hubs_drop(ctx, vertices, hubs);
  return gp_status(ctx);
}

void gp_hubs_drop(gpart_context *ctx, gp_vertices *vertices, gp_hubs *hubs) {
  gp_free(ctx, vertices->rule.hubs);
  vertices->rule.hubs = NULL;
  gp_free(ctx, hubs->entered);
  *hubs = (gp_hubs){0};
}
