#include "io/folder/write/plan.h"

#include "io/folder/write/lines.h"

/* A plain chunk stays in the cache until it is written. A compressed one starts with an empty
 * window, so it is larger. The latter size decides the bytes of compressed shards. */
enum { PLAIN_CHUNK_BYTES = 256 << 10, COMPRESSED_CHUNK_BYTES = 2 << 20, DISK_BLOCK_BYTES = 4096 };

static gpart_status group_owned(gp_plan *plan) {
  const gp_placement *placement = plan->placement;
  const uint32_t count = placement->owners ? placement->vertices.count : 0;
  const uint32_t *terms = placement->vertices.terms;
  uint32_t *begin = gp_alloc_zeroed(plan->ctx, placement->part_count + 2, sizeof *begin);
  plan->owned_begin = begin;
  plan->owned = gp_alloc(plan->ctx, count, sizeof *plan->owned);
  if (!begin || !plan->owned)
    return gp_status(plan->ctx);
  for (uint32_t v = 0; v < count; v++)
    begin[placement->owners[terms[v]] + 2]++;
  for (uint32_t part = 0; part < placement->part_count; part++)
    begin[part + 2] += begin[part + 1];
  for (uint32_t v = 0; v < count; v++)
    plan->owned[begin[placement->owners[terms[v]] + 1]++] = terms[v];
  return GPART_OK;
}

void gp_plan_add_owned(const gp_plan *plan, uint32_t part, gp_used_terms *set) {
  const uint32_t *begin = &plan->owned_begin[part];
  gp_used_terms_add(set, plan->owned + begin[0], begin[1] - begin[0]);
}

static bool start_chunk(gpart_context *ctx, gp_part_plan *part, const gp_walk *walk,
                        uint64_t offset) {
  if (!gp_reserve(ctx, (void *)&part->chunks, &part->chunk_capacity, part->chunk_count + 1,
                  sizeof *part->chunks))
    return false;
  part->chunks[part->chunk_count++] = (gp_shard_chunk){.start = *walk, .offset = offset};
  return true;
}

/* Adds a batch, which began at `before`, to the shard. */
static bool extend_shard(const gp_plan *plan, gp_part_plan *part, const gp_walk *before,
                         const gp_triple_batch *batch) {
  const uint64_t full = plan->shards.compression ? COMPRESSED_CHUNK_BYTES : PLAIN_CHUNK_BYTES;
  gp_shard_chunk *last = &part->chunks[part->chunk_count - 1];
  if (last->bytes >= full && !start_chunk(plan->ctx, part, before, last->offset + last->bytes))
    return false;
  last = &part->chunks[part->chunk_count - 1];
  last->batches++;
  last->bytes += gp_lines_length(plan->graph, batch);
  return true;
}

static void plan_part(gp_plan *plan, uint32_t index, gp_used_terms *set) {
  const gp_graph *graph = plan->graph;
  gp_part_plan *part = &plan->parts[index];
  gp_walk walk = {.runs.set = &plan->placement->parts[index].stored};
  if (plan->shards.present && !start_chunk(plan->ctx, part, &walk, 0))
    return;
  gp_triple_batch batch;
  for (gp_walk before = walk; gp_walk_next(&walk, graph, &batch); before = walk) {
    gp_used_terms_add_batch(set, graph, &batch);
    for (uint32_t i = 0; graph->membership_count && i < batch.count; i++)
      part->memberships += batch.memberships[i].end - batch.memberships[i].begin;
    if (plan->shards.present && !extend_shard(plan, part, &before, &batch))
      return;
  }
  gp_plan_add_owned(plan, index, set);
  uint32_t terms[GP_BATCH];
  uint64_t text_bytes = 0;
  for (uint32_t count; (count = gp_used_terms_take(set, terms)); part->terms += count) {
    for (uint32_t i = 0; i < count; i++)
      text_bytes += gp_term_text(&graph->terms, terms[i]).length;
    part->term_bound = gp_global_id(graph, terms[count - 1]) + 1;
  }
  part->text_bytes = text_bytes;
}

static gpart_status plan_parts(gp_plan *plan) {
  gpart_context *ctx = plan->ctx;
  const uint32_t k = plan->placement->part_count;
#pragma omp parallel num_threads(k < (uint32_t)ctx->threads ? (int)k : ctx->threads)
  {
    gp_scope scope = {.ctx = ctx};
    gp_used_terms set;
    gp_used_terms_init(&scope, plan->graph->terms.count, &set);
#pragma omp for schedule(dynamic)
    for (uint32_t part = 0; part < k; part++)
      if (!gp_status(ctx))
        plan_part(plan, part, &set);
    gp_scope_close(&scope);
  }
  return gp_status(ctx);
}

gp_layout gp_plan_layout(const gp_plan *plan, uint32_t part, gp_part_datasets *datasets) {
  const gp_layout layout = gp_part_datasets_init(datasets);
  const gp_part_plan *sizes = &plan->parts[part];
  gp_array *arrays = datasets->arrays;
  datasets->part.value = plan->first_part + part;
  for (int a = GP_SUBJECTS; a <= GP_TRIPLE_FLAGS; a++)
    arrays[a].count = plan->placement->parts[part].stored.count;
  arrays[GP_TERM_IDS].count = arrays[GP_TERM_FLAGS].count = sizes->terms;
  arrays[GP_TERM_OFFSETS].count = sizes->terms + 1;
  arrays[GP_TERM_TEXT].count = sizes->text_bytes;
  arrays[GP_MEMBERSHIP_TRIPLES].count = arrays[GP_MEMBERSHIP_GRAPHS].count = sizes->memberships;
  arrays[GP_TERM_SEGMENTS].count = plan->placement->schema.segment_of ? sizes->terms : 0;
  arrays[GP_LAYOUT].count = sizeof(gp_part_layout) / sizeof(uint64_t);
  return layout;
}

static void count_bytes(gp_plan *plan, uint32_t index) {
  gp_part_datasets datasets;
  gp_plan_layout(plan, index, &datasets);
  uint64_t triples = 0, others = GP_HDF5_OVERHEAD_BYTES + DISK_BLOCK_BYTES;
  for (int a = 0; a < GP_PART_ARRAYS; a++)
    *(a <= GP_TRIPLE_FLAGS ? &triples : &others) +=
        datasets.arrays[a].count * datasets.arrays[a].width;
  const gp_part_plan *part = &plan->parts[index];
  for (size_t c = 0; !plan->shards.compression && c < part->chunk_count; c++)
    triples += part->chunks[c].bytes;
  plan->triple_bytes += triples;
  plan->least_bytes += triples + others;
}

gpart_status gp_plan_make(gpart_context *ctx, const gp_graph *graph, const gp_placement *placement,
                          const gp_write_options *options, gp_plan *plan) {
  *plan = (gp_plan){
      .ctx = ctx,
      .graph = graph,
      .placement = placement,
      .shards = {!options->no_shards, graph->membership_count > 0, options->compression},
      .parts = gp_alloc_zeroed(ctx, placement->part_count, sizeof(gp_part_plan)),
      .output = options->output,
  };
  if (!plan->parts || group_owned(plan) || plan_parts(plan))
    return gp_status(ctx);
  for (uint32_t part = 0; part < placement->part_count; part++) {
    if (plan->parts[part].term_bound > plan->term_bound)
      plan->term_bound = plan->parts[part].term_bound;
    plan->chunk_count += plan->parts[part].chunk_count;
    count_bytes(plan, part);
  }
  return GPART_OK;
}

void gp_plan_free(gp_plan *plan) {
  for (uint32_t part = 0; plan->parts && part < plan->placement->part_count; part++)
    gp_free(plan->ctx, plan->parts[part].chunks);
  gp_free(plan->ctx, plan->parts);
  gp_free(plan->ctx, plan->owned);
  gp_free(plan->ctx, plan->owned_begin);
}
