#include "tools/report/run.h"

#include "io/file/quote.h"
#include "io/folder/gather.h"

#include <stdlib.h>
#include <string.h>

const char *const gp_run_phases[GP_RUN_PHASES] = {"read", "partition", "replicate", "write"};

static int most_cut_first(const void *left, const void *right) {
  const gp_crossing *a = left, *b = right;
  if (a->counts.cut != b->counts.cut)
    return a->counts.cut < b->counts.cut ? 1 : -1;
  return strcmp(a->iri, b->iri);
}

static void keep_crossing(gp_scope *scope, const gp_graph *graph, gp_shown_run *run) {
  for (uint32_t p = 0; p < graph->predicate_count; p++) {
    const gp_link_counts counts = run->crossing[p].counts;
    if (counts.cut == 0)
      continue;
    const gp_text text = gp_term_text(&graph->terms, graph->predicate_terms[p]);
    const char *iri =
        gp_scope_keep(scope, gp_format(scope->ctx, "%.*s", (int)text.length - 2, text.bytes + 1));
    if (!iri)
      return;
    run->crossing[run->crossing_count++] = (gp_crossing){iri, counts};
    run->cut += counts.cut;
  }
  qsort(run->crossing, run->crossing_count, sizeof *run->crossing, most_cut_first);
}

static void count_cut(gp_scope *scope, const gp_graph *graph, gp_link_rule rule,
                      const uint32_t *owners, gp_shown_run *run) {
  const uint32_t span = run->parts_a_cell = (run->part_count + GP_HEAT_SIDE - 1) / GP_HEAT_SIDE;
  run->side = (run->part_count + span - 1) / span;
  run->heat = gp_scope_zeroed(scope, (size_t)run->side * run->side, sizeof *run->heat);
  run->crossing = gp_scope_zeroed(scope, graph->predicate_count, sizeof *run->crossing);
  if (!run->heat || !run->crossing)
    return;
  for (uint32_t subject = 0; subject < graph->terms.count; subject++)
    for (uint64_t t = graph->offsets[subject]; t < graph->offsets[subject + 1]; t++) {
      if (!gp_is_link(rule, graph->predicates[t], graph->objects[t]))
        continue;
      const uint32_t from = owners[subject], to = owners[graph->objects[t]];
      if (from >= run->part_count || to >= run->part_count) {
        gp_fail(scope->ctx, GPART_BAD_INPUT, "%s has a vertex with no owner", run->name);
        return;
      }
      gp_link_counts *counts = &run->crossing[graph->predicates[t]].counts;
      counts->links++;
      counts->cut += from != to;
      run->heat[from / span * run->side + to / span] += from != to;
    }
  keep_crossing(scope, graph, run);
}

static void name_hub(gp_scope *scope, gp_text spelling, uint64_t links, gp_shown_run *run) {
  run->hubs[run->named_hub_count].spelling =
      gp_scope_keep(scope, gp_format(scope->ctx, "%s", gp_quote_text(spelling).text));
  run->hubs[run->named_hub_count++].links = links;
}

static bool begin(gp_scope *scope, const char *name, uint32_t part_count, gp_shown_run *run) {
  *run = (gp_shown_run){.name = name, .part_count = part_count, .local_share = -1};
  run->owned = gp_scope_alloc(scope, part_count, sizeof *run->owned);
  run->stored = gp_scope_alloc(scope, part_count, sizeof *run->stored);
  return name && run->owned && run->stored;
}

gpart_status gp_shown_run_of_placement(gp_scope *scope, const gp_graph *graph,
                                       const gp_placement *placement, gp_shown_run *run) {
  if (!begin(scope, placement->method, placement->part_count, run))
    return gp_status(scope->ctx);
  for (uint32_t part = 0; part < run->part_count; part++) {
    run->owned[part] = placement->parts[part].primaries;
    run->stored[part] = placement->parts[part].stored.count;
  }
  run->replication = placement->metrics.replication;
  run->stored_imbalance = placement->metrics.stored_imbalance;
  run->hub_count = placement->hubs.count;
  for (uint32_t i = 0; i < run->hub_count && i < GP_NAMED_HUBS; i++)
    name_hub(scope, gp_term_text(&graph->terms, placement->hubs.largest[i].term),
             placement->hubs.largest[i].links, run);
  if (placement->owners)
    count_cut(scope, graph, placement->vertices.rule, placement->owners, run);
  return gp_status(scope->ctx);
}

static double number(const json_t *object, const char *member, const char *key) {
  return json_number_value(json_object_get(json_object_get(object, member), key));
}

static void read_manifest(gp_scope *scope, const gp_folder *folder, gp_shown_run *run) {
  const json_t *manifest = folder->manifest;
  for (uint32_t part = 0; part < run->part_count; part++) {
    const json_t *stated = gp_folder_part(folder, part);
    run->owned[part] = (uint64_t)json_integer_value(json_object_get(stated, "primaries"));
    run->stored[part] = (uint64_t)json_integer_value(json_object_get(stated, "triples"));
  }
  run->replication = number(manifest, "metrics", "replication");
  run->stored_imbalance = number(manifest, "metrics", "stored_imbalance");
  for (int i = 0; i < GP_RUN_PHASES; i++)
    run->seconds[i] = number(manifest, "seconds", gp_run_phases[i]);
  run->hub_count = (uint32_t)number(manifest, "hubs", "count");
  const json_t *largest = json_object_get(json_object_get(manifest, "hubs"), "largest");
  for (size_t i = 0; i < json_array_size(largest) && i < GP_NAMED_HUBS; i++) {
    const json_t *hub = json_array_get(largest, i), *term = json_object_get(hub, "term");
    if (json_is_string(term))
      name_hub(scope, gp_text_of(json_string_value(term)),
               (uint64_t)json_integer_value(json_object_get(hub, "links")), run);
  }
  if (json_is_object(json_object_get(manifest, "workload")))
    run->local_share = number(manifest, "workload", "local_share");
}

gpart_status gp_shown_run_of_folder(gp_scope *scope, const char *path, gp_shown_run *run) {
  gpart_context *ctx = scope->ctx;
  gp_gathered all;
  if (!gp_gather_checked(ctx, path, &all)) {
    const char *algo = json_string_value(json_object_get(all.folder.manifest, "algo"));
    const char *name = gp_scope_keep(scope, gp_format(ctx, "%s (%s)", path, algo ? algo : "?"));
    if (begin(scope, name, all.folder.part_count, run)) {
      read_manifest(scope, &all.folder, run);
      if (all.folder.guarantee.has_owners)
        count_cut(scope, &all.graph, all.vertices.rule, all.owners, run);
    }
  }
  gp_gathered_free(ctx, &all);
  return gp_status(ctx);
}
