#include "mpi/partition/parts.h"

#include "io/folder/write/parts.h"
#include "mpi/collective.h"
#include "mpi/partition/redistribute.h"

/* The graph as a placement of one part, which stores all of it. */
static gpart_status place_whole(gpart_context *ctx, const gp_graph *graph, const bool *owned,
                                gp_placement *placement) {
  gp_vertices *vertices = &placement->vertices;
  placement->parts = gp_alloc_zeroed(ctx, 1, sizeof *placement->parts);
  placement->owners = gp_alloc(ctx, graph->terms.count, sizeof *placement->owners);
  if (gp_vertices_find(ctx, graph, placement->guarantee.attach, vertices))
    return gp_status(ctx);
  vertices->count = 0;
  for (uint32_t term = 0; term < graph->terms.count; term++) {
    placement->owners[term] = owned[term] ? 0 : GP_NONE;
    if (owned[term])
      vertices->terms[vertices->count++] = term;
  }
  if (graph->triple_count > 0)
    gp_triple_set_append(ctx, &placement->parts->stored, 0, graph->triple_count);
  return gp_status(ctx);
}

/* Returns the part's `layout_offset`. */
static uint64_t write_part(const gp_plan *whole, const gp_write_options *options, uint32_t part,
                           const gp_graph *graph, const bool *owned) {
  gpart_context *ctx = whole->ctx;
  gp_placement placement = {.part_count = 1, .guarantee = whole->placement->guarantee};
  gp_plan plan = {0};
  uint64_t layout_offset = 0;
  if (!place_whole(ctx, graph, owned, &placement) &&
      !gp_plan_make(ctx, graph, &placement, options, &plan)) {
    plan.shards = whole->shards;
    plan.first_part = part;
    plan.folder = whole->folder;
    gp_parts_write(&plan);
    layout_offset = plan.parts->layout_offset;
  }
  gp_plan_free(&plan);
  gp_placement_free(ctx, &placement);
  return layout_offset;
}

static gp_parcel hand_of_part(const gp_plan *plan, uint32_t part) {
  if (part >= plan->placement->part_count)
    return (gp_parcel){0};
  const uint32_t *begin = &plan->owned_begin[part];
  return (gp_parcel){&plan->placement->parts[part].stored, plan->owned + begin[0],
                     begin[1] - begin[0]};
}

gpart_status gp_write_parts_in_turns(gp_plan *plan, const gp_write_options *options) {
  gpart_context *ctx = plan->ctx;
  const uint32_t k = plan->placement->part_count, ranks = ctx->ranks->count;
  gp_scope scope = {.ctx = ctx};
  gp_parcel *parcels = gp_scope_alloc(&scope, ranks, sizeof *parcels);
  uint64_t *layout_offsets = gp_scope_zeroed(&scope, k, sizeof *layout_offsets);
  for (uint32_t first = 0; first < k && !gp_status(ctx); first += ranks) {
    for (uint32_t rank = 0; rank < ranks; rank++)
      parcels[rank] = hand_of_part(plan, first + rank);
    gp_redistribution move = {.scope.ctx = ctx, .from = plan->graph, .parcels = parcels};
    gp_graph graph;
    gp_redistribute_ids(&move);
    gp_redistribute_triples(&move);
    gp_redistribute_finish(&move, &graph);
    const uint32_t part = first + ctx->ranks->rank;
    if (!gp_redistribute_texts(&move, &graph.terms) && part < k)
      layout_offsets[part] = write_part(plan, options, part, &graph, move.named);
    gp_graph_free(ctx, &graph);
    gp_scope_close(&move.scope);
    gp_trim_heap();
  }
  if (!gp_sum(ctx, layout_offsets, k))
    for (uint32_t part = 0; part < k; part++)
      plan->parts[part].layout_offset = layout_offsets[part];
  return gp_scope_close(&scope);
}
