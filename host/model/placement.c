#include "host/model/placement.h"

#include "host/runtime/memory.h"

static void count_owned(const gp_graph *graph, gp_balance balance, gp_placement *placement) {
  const bool primary_at_subject = placement->guarantee.hops[0] & GP_FORWARD;
  for (uint32_t v = 0; v < placement->vertices.count; v++) {
    const uint32_t term = placement->vertices.terms[v];
    if (!gp_is_at_home(graph, term))
      continue;
    GP_ASSERT(placement->owners[term] < placement->part_count);
    gp_part *part = &placement->parts[placement->owners[term]];
    part->vertices++;
    part->weight += gp_vertex_weight(graph, balance, term);
    if (primary_at_subject)
      part->primaries += graph->offsets[term + 1] - graph->offsets[term];
    else
      for (uint64_t t = graph->offsets[term]; t < graph->offsets[term + 1]; t++)
        placement->parts[gp_primary_part(graph, placement, term, t)].primaries++;
  }
}

static double ratio(uint64_t above, uint64_t below) {
  return below == 0 ? 1.0 : (double)above / (double)below;
}

bool gp_stores_in_reverse(const gp_placement *placement) {
  bool reverse = gp_has_reverse_hop(&placement->guarantee);
  for (uint32_t i = 0; i < placement->trail_step_count; i++)
    reverse |= placement->trails[i].reverse;
  return reverse;
}

gp_stored gp_placement_stored(const gp_placement *placement) {
  gp_stored stored = {.least = UINT64_MAX};
  for (uint32_t part = 0; part < placement->part_count; part++) {
    const uint64_t count = placement->parts[part].stored.count;
    stored.total += count;
    stored.least = count < stored.least ? count : stored.least;
    stored.most = count > stored.most ? count : stored.most;
  }
  return stored;
}

void gp_placement_rate(const gp_graph *graph, gp_placement *placement) {
  const uint32_t k = placement->part_count;
  gp_metrics metrics = {.merged_vertices = placement->metrics.merged_vertices};
  for (uint32_t p = 0; placement->owners && p < graph->predicate_count; p++) {
    metrics.edge_cut += placement->predicate_links[p].cut;
    metrics.crossing_properties += placement->predicate_links[p].cut > 0;
  }
  uint64_t weight = 0, heaviest = 0;
  for (const gp_part *part = placement->parts; part < placement->parts + k; part++) {
    weight += part->weight;
    heaviest = part->weight > heaviest ? part->weight : heaviest;
  }
  const gp_stored stored = gp_placement_stored(placement);
  metrics.replication = ratio(stored.total, graph->triple_count);
  metrics.imbalance = ratio(heaviest * k, weight);
  metrics.stored_imbalance = ratio(stored.most * k, stored.total);
  placement->metrics = metrics;
}

void gp_placement_measure(const gp_graph *graph, gp_balance balance, gp_placement *placement) {
  gp_part *const end = placement->parts + placement->part_count;
  for (gp_part *part = placement->parts; part < end; part++)
    *part = (gp_part){.stored = part->stored};
  if (placement->owners)
    count_owned(graph, balance, placement);
  else
    for (uint64_t t = 0; t < graph->triple_count; t++)
      placement->parts[placement->primary_parts[t]].primaries++;
  for (gp_part *part = placement->parts; part < end; part++)
    if (balance == GP_BALANCE_STORED)
      part->weight = part->stored.count;
    else if (!placement->owners)
      part->weight = part->primaries;
  gp_placement_rate(graph, placement);
}

void gp_placement_drop_trails(gpart_context *ctx, gp_placement *placement) {
  while (placement->trail_step_count > 0)
    gp_free(ctx, placement->trails[--placement->trail_step_count].iri);
  gp_free(ctx, placement->trails);
  placement->trails = NULL;
}

void gp_placement_free(gpart_context *ctx, gp_placement *placement) {
  gp_placement_drop_trails(ctx, placement);
  for (uint32_t i = 0; placement->parts && i < placement->part_count; i++)
    gp_triple_set_free(ctx, &placement->parts[i].stored);
  gp_free(ctx, placement->parts);
  gp_hubs_drop(ctx, &placement->vertices, &placement->hubs);
  gp_vertices_free(ctx, &placement->vertices);
  gp_free(ctx, placement->owners);
  gp_free(ctx, placement->merged);
  gp_free(ctx, placement->merged_classes);
  gp_free(ctx, placement->primary_parts);
  gp_free(ctx, placement->predicate_links);
  gp_schema_index_free(ctx, &placement->schema);
  *placement = (gp_placement){0};
}
