#include "partitioners/balance/loads.h"

#include "host/containers/counters.h"
#include "host/runtime/threads.h"
#include "partitioners/common/pack.h"
#include "partitioners/common/replicate.h"

#include <string.h>

bool gp_is_evener(gp_evenness a, gp_evenness b) {
  if (a.within != b.within)
    return a.within && a.fullest <= b.fullest + b.fullest / 10;
  if (a.within && a.empty != b.empty)
    return a.empty < b.empty;
  return a.within && a.light != b.light ? a.light < b.light : a.fullest < b.fullest;
}

static bool stores_first_hop_only(const gp_placement *placement) {
  return placement->guarantee.hop_count == 1 && !placement->guarantee.closure &&
         placement->trail_step_count == 0;
}

bool gp_stores_own_triples_only(const gp_placement *placement) {
  return stores_first_hop_only(placement) &&
         (!gp_stores_in_reverse(placement) ||
          placement->hubs.links == placement->vertices.link_count);
}

static void charge_first_hop(const gp_job *job, const uint32_t *group_of_term, uint64_t *charges) {
  const gp_graph graph = *job->graph;
  const gp_vertices vertices = job->placement->vertices;
  const uint32_t *owners = job->placement->owners;
  const unsigned direction = job->placement->guarantee.hops[0];
#pragma omp parallel num_threads(gp_threads_for(job->ctx, graph.triple_count))
  {
    gp_counters counters = {.shared = charges};
#pragma omp for schedule(dynamic, 4096) nowait
    for (uint32_t v = 0; v < vertices.count; v++) {
      const uint32_t s = vertices.terms[v];
      uint64_t own = graph.offsets[s + 1] - graph.offsets[s];
      for (uint64_t t = graph.offsets[s]; direction != GP_FORWARD && t < graph.offsets[s + 1];
           t++) {
        const uint32_t o = graph.objects[t];
        if (!gp_is_link(vertices.rule, graph.predicates[t], o) || gp_is_hub(vertices.rule, o))
          continue;
        own -= direction == GP_REVERSE;
        if (direction == GP_REVERSE || owners[o] != owners[s])
          gp_counters_add(&counters, group_of_term[o], 1);
      }
      gp_counters_add(&counters, group_of_term[s], own);
    }
    gp_counters_flush(&counters);
  }
}

static gpart_status load_by_replicating(gp_job *job, uint64_t *loads) {
  if (!gp_replicate(job))
    for (uint32_t part = 0; part < job->placement->part_count; part++)
      loads[part] = job->placement->parts[part].stored.count;
  return gp_status(job->ctx);
}

gpart_status gp_measure_loads(gp_job *job, const uint32_t *group_of_term, uint32_t group_count,
                              const uint32_t *parts, uint64_t *charges,
                              uint64_t loads[GP_MAX_PARTS]) {
  memset(charges, 0, group_count * sizeof *charges);
  charge_first_hop(job, group_of_term, charges);
  if (!stores_first_hop_only(job->placement))
    return load_by_replicating(job, loads);
  memset(loads, 0, job->placement->part_count * sizeof *loads);
  for (uint32_t group = 0; group < group_count; group++)
    loads[parts[group]] += charges[group];
  return gp_status(job->ctx);
}

gp_evenness gp_evenness_of(const gp_job *job, const uint64_t *loads) {
  const gp_placement *placement = job->placement;
  const uint32_t k = placement->part_count;
  uint64_t total = 0, excused[GP_MAX_PARTS] = {0};
  for (uint32_t part = 0; part < k; part++)
    total += loads[part];
  const uint64_t limit = gp_part_limit(total, k, job->options->imbalance);
  for (uint32_t v = 0; v < placement->vertices.count; v++) {
    const uint32_t term = placement->vertices.terms[v];
    const uint64_t own = job->graph->offsets[term + 1] - job->graph->offsets[term];
    if (own <= limit)
      continue;
    const bool draws = job->links_into && !gp_is_hub(placement->vertices.rule, term);
    const uint64_t excess = own + (draws ? job->links_into[term] : 0) - limit;
    uint64_t *most = &excused[placement->owners[term]];
    *most = excess > *most ? excess : *most;
  }
  const uint64_t light =
      job->options->imbalance < GP_LIGHT_SHARE ? (uint64_t)(GP_LIGHT_SHARE * (double)total / k) : 0;
  gp_evenness evenness = {0};
  for (uint32_t part = 0; part < k; part++) {
    evenness.empty += loads[part] == 0;
    evenness.light += loads[part] < light;
    if (loads[part] > evenness.fullest + excused[part])
      evenness.fullest = loads[part] - excused[part];
  }
  evenness.within = evenness.fullest <= limit;
  return evenness;
}

gp_evenness gp_measure_evenness(gp_job *job) {
  uint64_t loads[GP_MAX_PARTS] = {0};
  if (stores_first_hop_only(job->placement))
    charge_first_hop(job, job->placement->owners, loads);
  else
    load_by_replicating(job, loads);
  return gp_evenness_of(job, loads);
}
