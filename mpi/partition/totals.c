#include "mpi/partition/totals.h"

#include "mpi/collective.h"
#include "mpi/partition/redistribute.h"

static void sum_predicates(gpart_context *ctx, const gp_graph *slice, const gp_link_counts *own,
                           gp_totals *totals) {
  gp_redistribution move = {.scope.ctx = ctx, .from = slice};
  gp_parcel *parcels = gp_scope_alloc(&move.scope, ctx->ranks->count, sizeof *parcels);
  for (uint32_t rank = 0; parcels && rank < ctx->ranks->count; rank++)
    parcels[rank] = (gp_parcel){NULL, slice->predicate_terms, slice->predicate_count};
  move.parcels = parcels;
  gp_redistribute_ids(&move);
  gp_redistribute_texts(&move, &move.statements.dictionary.terms);
  gp_graph *graph = &totals->graph;
  gp_redistribute_finish(&move, graph);
  gp_free(ctx, graph->predicate_terms);
  graph->predicate_terms = gp_alloc(ctx, graph->terms.count, sizeof *graph->predicate_terms);
  gp_link_counts *links = gp_alloc_zeroed(ctx, graph->terms.count, sizeof *links);
  totals->placement.predicate_links = links;
  if (!gp_status(ctx)) {
    for (; graph->predicate_count < graph->terms.count; graph->predicate_count++)
      graph->predicate_terms[graph->predicate_count] = graph->predicate_count;
    for (uint32_t p = 0; p < slice->predicate_count; p++)
      links[gp_id_index_find(&move.index, slice->ids[slice->predicate_terms[p]])] = own[p];
    gp_sum(ctx, (uint64_t *)links, 2 * (size_t)graph->predicate_count);
  }
  gp_scope_close(&move.scope);
}

static void sum_parts(gpart_context *ctx, const gp_part *own, gp_placement *whole) {
  enum { STORED, VERTICES, PRIMARIES, WEIGHT, COUNTS };
  uint64_t(*counts)[COUNTS] = gp_alloc(ctx, whole->part_count, sizeof *counts);
  whole->parts = gp_alloc_zeroed(ctx, whole->part_count, sizeof *whole->parts);
  for (uint32_t i = 0; counts && i < whole->part_count; i++)
    memcpy(counts[i],
           (uint64_t[]){own[i].stored.count, own[i].vertices, own[i].primaries, own[i].weight},
           sizeof *counts);
  if (!gp_sum(ctx, (uint64_t *)counts, (size_t)whole->part_count * COUNTS)) {
    for (uint32_t i = 0; i < whole->part_count; i++) {
      whole->parts[i] = (gp_part){{.count = counts[i][STORED]},
                                  counts[i][VERTICES],
                                  counts[i][PRIMARIES],
                                  counts[i][WEIGHT]};
      whole->vertices.count += (uint32_t)counts[i][VERTICES];
    }
  }
  gp_free(ctx, (void *)counts);
}

gpart_status gp_totals_sum(gpart_context *ctx, const gp_graph *slice, const gp_placement *placement,
                           gp_totals *totals) {
  *totals = (gp_totals){.placement = {.part_count = placement->part_count,
                                      .owners = gp_alloc(ctx, 0, sizeof(uint32_t)),
                                      .guarantee = placement->guarantee,
                                      .hierarchy_level = placement->hierarchy_level,
                                      .method = placement->method}};
  sum_predicates(ctx, slice, placement->predicate_links, totals);
  sum_parts(ctx, placement->parts, &totals->placement);
  uint64_t counts[] = {slice->triple_count, slice->duplicates, slice->skipped,
                       placement->vertices.link_count};
  if (gp_sum(ctx, counts, sizeof counts / sizeof *counts))
    return gp_status(ctx);
  totals->graph.triple_count = counts[0];
  totals->graph.duplicates = counts[1];
  totals->graph.skipped = counts[2];
  totals->placement.vertices.link_count = counts[3];
  gp_placement_rate(&totals->graph, &totals->placement);
  return GPART_OK;
}

void gp_totals_free(gpart_context *ctx, gp_totals *totals) {
  gp_graph_free(ctx, &totals->graph);
  gp_placement_free(ctx, &totals->placement);
}
