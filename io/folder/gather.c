#include "io/folder/gather.h"

#include "host/model/memberships.h"
#include "host/runtime/memory.h"
#include "io/file/checksum.h"
#include "io/file/quote.h"

#include <stdlib.h>
#include <string.h>

static gpart_status map_parts(gpart_context *ctx, gp_gathered *all) {
  all->parts = gp_alloc_zeroed(ctx, all->folder.part_count, sizeof *all->parts);
#pragma omp parallel for num_threads(ctx->threads) schedule(dynamic)
  for (uint32_t part = 0; part < all->folder.part_count; part++)
    if (!gp_status(ctx) && !gp_part_map(&all->folder, part, &all->parts[part]))
      gp_part_validate(&all->folder, &all->parts[part]);
  return gp_status(ctx);
}

static const gp_part_view *parts_end(const gp_gathered *all) {
  return all->parts + all->folder.part_count;
}

static gpart_status size_terms(gpart_context *ctx, gp_gathered *all) {
  gp_terms *terms = &all->graph.terms;
  for (const gp_part_view *part = all->parts; part < parts_end(all); part++)
    if (part->terms.count && part->term_ids[part->terms.count - 1] >= terms->count)
      terms->count = part->term_ids[part->terms.count - 1] + 1;
  terms->offsets = gp_alloc_zeroed(ctx, terms->count + 1, sizeof *terms->offsets);
  if (!terms->offsets)
    return gp_status(ctx);
  for (const gp_part_view *part = all->parts; part < parts_end(all); part++)
    for (uint32_t i = 0; i < part->terms.count; i++)
      terms->offsets[part->term_ids[i] + 1] = gp_term_text(&part->terms, i).length;
  for (uint32_t term = 0; term < terms->count; term++)
    terms->offsets[term + 1] += terms->offsets[term];
  terms->text = gp_alloc_zeroed(ctx, terms->offsets[terms->count], 1);
  all->owners = gp_alloc(ctx, terms->count, sizeof *all->owners);
  if (all->owners)
    memset(all->owners, 0xFF, terms->count * sizeof *all->owners);
  return gp_status(ctx);
}

static gpart_status take_terms(gpart_context *ctx, gp_gathered *all, const gp_part_view *part) {
  const gp_terms *terms = &all->graph.terms;
  for (uint32_t i = 0; i < part->terms.count; i++) {
    const uint32_t id = part->term_ids[i];
    const gp_text text = gp_term_text(&part->terms, i);
    char *place = terms->text + terms->offsets[id];
    if (gp_term_text(terms, id).length != text.length ||
        (place[0] && memcmp(place, text.bytes, text.length) != 0))
      return gp_fail(ctx, GPART_BAD_INPUT,
                     "%s: a term has changed: %s spells term %u as %s, unlike another part",
                     all->folder.path, gp_part_file_name(part->index).text, id,
                     gp_quote_text(text).text);
    memcpy(place, text.bytes, text.length);
    if (!(part->term_flags[i] & GP_TERM_OWNED))
      continue;
    if (all->owners[id] != GP_NONE)
      return gp_fail(ctx, GPART_BAD_INPUT, "%s: %s has two owners, parts %u and %u",
                     all->folder.path, gp_quote_text(text).text, all->owners[id], part->index);
    all->owners[id] = part->index;
  }
  return gp_status(ctx);
}

static bool is_primary(const gp_part_view *part, uint64_t row) {
  return part->triple_flags[row] & GP_TRIPLE_PRIMARY;
}

/* Leaves offsets[s + 1] at the start of row s, and each predicate's index in `indexes`. */
static gpart_status size_triples(gpart_context *ctx, gp_gathered *all, uint32_t *indexes) {
  gp_graph *graph = &all->graph;
  for (const gp_part_view *part = all->parts; part < parts_end(all); part++)
    for (uint64_t row = 0; row < part->triple_count; row++)
      if (is_primary(part, row)) {
        graph->offsets[part->subjects[row] + 1]++;
        graph->predicate_count += !indexes[part->predicates[row]];
        indexes[part->predicates[row]] = 1;
      }
  graph->predicate_terms = gp_alloc(ctx, graph->predicate_count, sizeof(uint32_t));
  for (uint32_t term = 0, next = 0; graph->predicate_terms && term < graph->terms.count; term++) {
    const uint64_t count = graph->offsets[term + 1];
    graph->offsets[term + 1] = graph->triple_count;
    graph->triple_count += count;
    if (indexes[term]) {
      graph->predicate_terms[next] = term;
      indexes[term] = next++;
    }
  }
  graph->predicates = gp_alloc(ctx, graph->triple_count, sizeof(uint32_t));
  graph->objects = gp_alloc(ctx, graph->triple_count, sizeof(uint32_t));
  return gp_status(ctx);
}

static int compare_keys(const void *left, const void *right) {
  const uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
  return (a > b) - (a < b);
}

static bool ascends(const uint64_t *keys, uint64_t count) {
  for (uint64_t i = 1; i < count; i++)
    if (keys[i] <= keys[i - 1])
      return false;
  return true;
}

static gpart_status finish_row(gp_gathered *all, uint32_t subject, uint64_t *keys) {
  gp_graph *graph = &all->graph;
  const uint64_t begin = graph->offsets[subject], end = graph->offsets[subject + 1];
  if (!ascends(keys + begin, end - begin))
    qsort(keys + begin, end - begin, sizeof *keys, compare_keys);
  for (uint64_t t = begin; t < end; t++) {
    graph->predicates[t] = (uint32_t)(keys[t] >> 32);
    graph->objects[t] = (uint32_t)keys[t];
    if (t > begin && keys[t] == keys[t - 1])
      return gp_fail(
          all->folder.ctx, GPART_BAD_INPUT, "%s: a triple has two primary copies: %s",
          all->folder.path,
          gp_quote_triple(&graph->terms, gp_graph_triple(graph, subject, t), GP_NONE).text);
  }
  return GPART_OK;
}

static gpart_status take_triples(gpart_context *ctx, gp_gathered *all) {
  gp_graph *graph = &all->graph;
  gp_scope scope = {.ctx = ctx};
  graph->offsets = gp_alloc_zeroed(ctx, graph->terms.count + 1, sizeof *graph->offsets);
  uint32_t *indexes = gp_scope_zeroed(&scope, graph->terms.count, sizeof *indexes);
  if (!graph->offsets || !indexes || size_triples(ctx, all, indexes))
    return gp_scope_close(&scope);
  uint64_t *keys = gp_scope_alloc(&scope, graph->triple_count, sizeof *keys);
  if (!keys)
    return gp_scope_close(&scope);
  for (const gp_part_view *part = all->parts; part < parts_end(all); part++)
    for (uint64_t row = 0; row < part->triple_count; row++)
      if (is_primary(part, row))
        keys[graph->offsets[part->subjects[row] + 1]++] =
            (uint64_t)indexes[part->predicates[row]] << 32 | part->objects[row];
  for (uint32_t subject = 0; subject < graph->terms.count; subject++)
    if (finish_row(all, subject, keys))
      break;
  return gp_scope_close(&scope);
}

static gpart_status take_memberships(gpart_context *ctx, gp_gathered *all) {
  gp_graph *graph = &all->graph;
  uint64_t count = 0;
  for (const gp_part_view *part = all->parts; part < parts_end(all); part++)
    for (uint64_t m = 0; m < part->membership_count; m++)
      count += is_primary(part, part->membership_triples[m]);
  graph->memberships = gp_alloc(ctx, count, sizeof *graph->memberships);
  if (!graph->memberships)
    return gp_status(ctx);
  for (const gp_part_view *part = all->parts; part < parts_end(all); part++)
    for (uint64_t m = 0; m < part->membership_count; m++)
      if (is_primary(part, part->membership_triples[m]))
        graph->memberships[graph->membership_count++] = (gp_membership){
            gp_graph_find_triple(graph, gp_part_triple(part, part->membership_triples[m])),
            part->membership_graphs[m]};
  qsort(graph->memberships, count, sizeof *graph->memberships, gp_compare_memberships);
  return gp_status(ctx);
}

gpart_status gp_gather(gpart_context *ctx, const char *path, gp_gathered *gathered) {
  *gathered = (gp_gathered){0};
  if (gp_folder_open(ctx, path, &gathered->folder) || map_parts(ctx, gathered) ||
      size_terms(ctx, gathered))
    return gp_status(ctx);
  for (const gp_part_view *part = gathered->parts; part < parts_end(gathered); part++)
    if (take_terms(ctx, gathered, part))
      return gp_status(ctx);
  return take_triples(ctx, gathered) ? gp_status(ctx) : take_memberships(ctx, gathered);
}

gpart_status gp_gathered_check_sum(const gp_gathered *gathered) {
  const gp_folder *folder = &gathered->folder;
  uint64_t checksum = 0;
  if (!gp_checksum_graph(folder->ctx, &gathered->graph, &checksum) && checksum != folder->checksum)
    gp_fail(folder->ctx, GPART_BAD_INPUT,
            "%s: a triple is missing, extra or changed: the parts do not have the manifest's "
            "graph.checksum",
            folder->path);
  return gp_status(folder->ctx);
}

gpart_status gp_gather_checked(gpart_context *ctx, const char *path, gp_gathered *gathered) {
  if (gp_gather(ctx, path, gathered) || gp_gathered_check_sum(gathered))
    return gp_status(ctx);
  return gp_vertices_find(ctx, &gathered->graph, gathered->folder.guarantee.around.attach,
                          &gathered->vertices);
}

void gp_gathered_free(gpart_context *ctx, gp_gathered *gathered) {
  for (uint32_t part = 0; gathered->parts && part < gathered->folder.part_count; part++)
    gp_part_unmap(&gathered->parts[part]);
  gp_free(ctx, gathered->parts);
  gp_free(ctx, gathered->owners);
  gp_vertices_free(ctx, &gathered->vertices);
  gp_graph_free(ctx, &gathered->graph);
  gp_folder_close(&gathered->folder);
}

uint64_t gp_graph_find_triple(const gp_graph *graph, gp_spo triple) {
  const uint64_t sought = (uint64_t)triple.predicate << 32 | triple.object;
  uint64_t low = graph->offsets[triple.subject], high = graph->offsets[triple.subject + 1];
  while (low < high) {
    const uint64_t middle = low + (high - low) / 2;
    const gp_spo found = gp_graph_triple(graph, triple.subject, middle);
    const uint64_t key = (uint64_t)found.predicate << 32 | found.object;
    if (key == sought)
      return middle;
    if (key < sought)
      low = middle + 1;
    else
      high = middle;
  }
  return GP_NO_TRIPLE;
}
