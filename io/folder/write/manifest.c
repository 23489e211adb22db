/* json_pack() fails on a NULL member and releases the others, so a failed allocation anywhere comes
 * out at the top as NULL. */
#include "io/folder/write/manifest.h"

#include "host/runtime/phase.h"
#include "io/folder/guarantee.h"
#include "io/folder/json.h"
#include "io/folder/schema.h"

#include <inttypes.h>

/* 15 digits print a ratio such as 1.03 as it was meant. */
#define DUMP_FLAGS (JSON_INDENT(2) | JSON_REAL_PRECISION(15))

static json_t *count(uint64_t value) {
  return json_integer((json_int_t)value);
}

static json_t *seconds(double value) {
  return json_real((double)(int64_t)(value * 1e6) / 1e6);
}

static json_t *graph_json(const gp_plan *plan, uint64_t sum) {
  const gp_graph *graph = plan->graph;
  const gp_vertices *vertices = &plan->placement->vertices;
  char checksum[17];
  snprintf(checksum, sizeof checksum, "%016" PRIx64, sum);
  return json_pack("{so so so so so so so ss}", "triples", count(graph->triple_count), "vertices",
                   count(vertices->count), "links", count(vertices->link_count), "predicates",
                   count(graph->predicate_count), "duplicates", count(graph->duplicates), "skipped",
                   count(graph->skipped), "terms", count(plan->term_bound), "checksum", checksum);
}

static json_t *metrics_json(const gp_placement *placement) {
  const gp_metrics *metrics = &placement->metrics;
  return json_pack(
      "{so sf sf sf so so}", "edge_cut", placement->owners ? count(metrics->edge_cut) : json_null(),
      "replication", metrics->replication, "imbalance", metrics->imbalance, "stored_imbalance",
      metrics->stored_imbalance, "crossing_properties",
      placement->owners ? count(metrics->crossing_properties) : json_null(), "merged_vertices",
      gp_has_merged_vertices(&placement->guarantee) ? count(metrics->merged_vertices)
                                                    : json_null());
}

static json_t *crossing_json(const gp_plan *plan) {
  if (!plan->placement->owners)
    return json_null();
  return gp_predicates_to_json(plan->graph, plan->placement->predicate_links, true);
}

static json_t *hubs_json(const gp_graph *graph, const gp_hubs *hubs) {
  if (hubs->count == 0)
    return json_null();
  json_t *largest = json_array();
  for (uint32_t i = 0; i < hubs->count && i < GP_NAMED_HUBS; i++) {
    const gp_text text = gp_term_text(&graph->terms, hubs->largest[i].term);
    largest = gp_json_append(largest, json_pack("{ss% so}", "term", text.bytes, text.length,
                                                "links", count(hubs->largest[i].links)));
  }
  return json_pack("{so so so so}", "count", count(hubs->count), "above", count(hubs->above),
                   "links", count(hubs->links), "largest", largest);
}

static json_t *shards_json(gp_shard_format shards) {
  if (!shards.present)
    return json_null();
  return json_pack("{ss ss}", "syntax", shards.quads ? "nquads" : "ntriples", "compression",
                   gp_manifest_compressions[shards.compression]);
}

static json_t *part_json(const gp_plan *plan, uint32_t index) {
  const gp_part *part = &plan->placement->parts[index];
  const gp_name shard = gp_shard_name(plan->shards, index), data = gp_part_file_name(index);
  return json_pack("{so so so so so ss so}", "file",
                   plan->shards.present ? json_string(shard.text) : json_null(), "triples",
                   count(part->stored.count), "primaries", count(part->primaries), "vertices",
                   count(part->vertices), "weight", count(part->weight), "data", data.text,
                   "layout_offset", count(plan->parts[index].layout_offset));
}

static json_t *parts_json(const gp_plan *plan) {
  json_t *parts = json_array();
  for (uint32_t part = 0; part < plan->placement->part_count; part++)
    parts = gp_json_append(parts, part_json(plan, part));
  return parts;
}

static json_t *seconds_json(const gpart_context *ctx, double started) {
  return json_pack("{so so so so so}", "read", seconds(gp_phase_seconds(ctx, "read")), "partition",
                   seconds(gp_phase_seconds(ctx, "partition")), "replicate",
                   seconds(gp_phase_seconds(ctx, "replicate")), "write",
                   seconds(gp_phase_seconds(ctx, "write")), "total", seconds(gp_now() - started));
}

/* A phase comes after its parent in the context. */
static json_t *phases_json(const gpart_context *ctx) {
  json_t *top = json_array();
  json_t *children[GP_MAX_PHASES] = {0};
  for (int i = 0; i < ctx->phase_count; i++) {
    const gp_phase *phase = &ctx->phases[i];
    json_t *node =
        json_pack("{ss so s[]}", "name", phase->name, "seconds", seconds(phase->seconds), "phases");
    children[i] = json_object_get(node, "phases");
    if (json_array_append_new(phase->parent < 0 ? top : children[phase->parent], node) != 0) {
      json_decref(top);
      return NULL;
    }
  }
  return top;
}

static json_t *peak_json(const gp_outcome *outcome) {
  return json_pack("{so so so}", "host", count(gp_peak_resident_bytes()), "device",
                   count(outcome->device_peak_bytes), "device_reserved",
                   count(outcome->device_reserved_bytes));
}

json_t *gp_manifest_build(const gp_outcome *outcome, const gp_plan *plan, uint64_t checksum) {
  const gp_placement *placement = outcome->placement;
  const struct {
    const char *key;
    json_t *value;
  } members[] = {
      {"format", json_string(GP_OUTPUT_FORMAT)},
      {"format_version",
       count(placement->hubs.count > 0 ? GP_FORMAT_WITH_HUBS : GP_FORMAT_VERSION)},
      {"algo", json_string(outcome->algo)},
      {"k", count(placement->part_count)},
      {"device", json_string(outcome->device)},
      {"options", outcome->options ? json_incref(outcome->options) : json_object()},
      {"graph", graph_json(plan, checksum)},
      {"balance", json_string(gp_manifest_balances[outcome->balance])},
      {"metrics", metrics_json(placement)},
      {"crossing_predicates", crossing_json(plan)},
      {"guarantee", gp_guarantee_to_json(outcome->graph, placement)},
      {"hubs", hubs_json(outcome->graph, &placement->hubs)},
      {"hierarchy_level",
       placement->hierarchy_level ? count(placement->hierarchy_level) : json_null()},
      {"schema", gp_schema_to_json(outcome->graph, &placement->schema)},
      {"shards", shards_json(plan->shards)},
      {"parts", parts_json(plan)},
      {"peak_bytes", peak_json(outcome)},
      {"seconds", seconds_json(plan->ctx, outcome->started)},
      {"phases", phases_json(plan->ctx)},
  };
  json_t *manifest = json_object();
  bool whole = true;
  for (size_t i = 0; i < sizeof members / sizeof *members; i++)
    whole &= json_object_set_new(manifest, members[i].key, members[i].value) == 0;
  if (whole && (!outcome->findings || json_object_update(manifest, outcome->findings) == 0))
    return manifest;
  json_decref(manifest);
  gp_fail(plan->ctx, GPART_NO_RESOURCE, "out of memory while building the manifest");
  return NULL;
}

char *gp_manifest_text(gpart_context *ctx, const json_t *manifest) {
  const size_t length = json_dumpb(manifest, NULL, 0, DUMP_FLAGS);
  char *text = gp_alloc(ctx, length + 2, 1);
  if (!text || length == 0 || json_dumpb(manifest, text, length, DUMP_FLAGS) != length) {
    gp_fail(ctx, GPART_NO_RESOURCE, "out of memory while building the manifest");
    gp_free(ctx, text);
    return NULL;
  }
  text[length] = '\n';
  text[length + 1] = '\0';
  return text;
}
