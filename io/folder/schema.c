#include "io/folder/schema.h"

#include "io/folder/json.h"

#include <string.h>

static json_t *clusters_json(const gp_schema_index *index) {
  const gp_segment *at = index->segments, *end = at + index->segment_count;
  json_t *clusters = json_array();
  for (uint32_t c = 0; c < index->cluster_count; c++) {
    json_t *segments = json_array();
    for (; at < end && at->cluster == c; at++)
      segments = gp_json_append(segments, json_pack("{sI sI sI}", "part", (json_int_t)at->part,
                                                    "subjects", (json_int_t)at->subjects, "triples",
                                                    (json_int_t)at->triples));
    clusters = gp_json_append(clusters, json_pack("{so}", "segments", segments));
  }
  return clusters;
}

/* The long tail of rare predicates is in the fusion partition alone, and is left out. */
static json_t *lists_json(const gp_graph *graph, const gp_schema_index *index) {
  json_t *lists = json_object();
  for (uint32_t p = 0; p < graph->predicate_count; p++) {
    const uint64_t begin = index->list_offsets[p], end = index->list_offsets[p + 1];
    if (begin == end || index->lists[begin] == index->fusion)
      continue;
    json_t *list = json_array();
    for (uint64_t i = begin; i < end; i++)
      list = gp_json_append(list, json_integer(index->lists[i]));
    const gp_text text = gp_term_text(&graph->terms, graph->predicate_terms[p]);
    lists = gp_json_set(lists, (gp_text){text.bytes + 1, text.length - 2}, list);
  }
  return lists;
}

json_t *gp_schema_to_json(const gp_graph *graph, const gp_schema_index *index) {
  if (!index->segment_of)
    return json_null();
  return json_pack("{so so so}", "clusters", clusters_json(index), "fusion",
                   index->fusion == GP_NONE ? json_null() : json_integer(index->fusion),
                   "inverted_lists", lists_json(graph, index));
}

/* The value if it is a whole number below `bound`, or else -1. */
static json_int_t below(const json_t *value, json_int_t bound) {
  const json_int_t number = json_integer_value(value);
  return json_is_integer(value) && number >= 0 && number < bound ? number : -1;
}

static const json_t *segments_of(const json_t *clusters, size_t cluster) {
  return json_object_get(json_array_get(clusters, cluster), "segments");
}

static bool take_segments(const json_t *clusters, gp_stated_schema *schema) {
  for (uint32_t c = 0; c < schema->cluster_count; c++) {
    const json_t *segments = segments_of(clusters, c);
    if (json_array_size(segments) == 0)
      return false;
    for (size_t i = 0; i < json_array_size(segments); i++) {
      const json_t *segment = json_array_get(segments, i);
      const json_int_t part = below(json_object_get(segment, "part"), schema->part_count);
      const json_int_t subjects = below(json_object_get(segment, "subjects"), INT64_MAX);
      const json_int_t triples = below(json_object_get(segment, "triples"), INT64_MAX);
      if (part < 0 || subjects < 0 || triples < 0)
        return false;
      schema->segments[schema->segment_count++] =
          (gp_segment){c, (uint32_t)part, (uint64_t)subjects, (uint64_t)triples};
    }
  }
  return json_is_array(clusters);
}

static bool lists_ascend(const gp_stated_schema *schema) {
  for (void *at = json_object_iter(schema->lists); at;
       at = json_object_iter_next(schema->lists, at)) {
    const json_t *list = json_object_iter_value(at);
    json_int_t last = -1;
    for (size_t i = 0; i < json_array_size(list); i++) {
      const json_int_t cluster = below(json_array_get(list, i), schema->cluster_count);
      if (cluster <= last)
        return false;
      last = cluster;
    }
    if (last < 0)
      return false;
  }
  return json_is_object(schema->lists);
}

gpart_status gp_schema_read(const gp_folder *folder, gp_scope *scope, gp_stated_schema *schema) {
  const json_t *json = json_object_get(folder->manifest, "schema");
  const json_t *clusters = json_object_get(json, "clusters");
  const json_t *fusion = json_object_get(json, "fusion");
  *schema = (gp_stated_schema){.present = json && !json_is_null(json),
                               .part_count = folder->part_count,
                               .cluster_count = (uint32_t)json_array_size(clusters),
                               .fusion = GP_NONE,
                               .lists = json_object_get(json, "inverted_lists")};
  if (!schema->present)
    return GPART_OK;
  size_t count = 0;
  for (uint32_t c = 0; c < schema->cluster_count; c++)
    count += json_array_size(segments_of(clusters, c));
  schema->segments = gp_scope_alloc(scope, count, sizeof *schema->segments);
  if (!schema->segments)
    return gp_status(folder->ctx);
  if (!take_segments(clusters, schema))
    return gp_folder_damaged(folder, GP_MANIFEST_NAME, "schema.clusters is missing or wrong");
  if (below(fusion, schema->cluster_count) >= 0)
    schema->fusion = (uint32_t)json_integer_value(fusion);
  else if (!json_is_null(fusion))
    return gp_folder_damaged(folder, GP_MANIFEST_NAME, "schema.fusion is missing or wrong");
  if (!lists_ascend(schema))
    return gp_folder_damaged(folder, GP_MANIFEST_NAME, "schema.inverted_lists is missing or wrong");
  return GPART_OK;
}

const json_t *gp_schema_list(const gp_stated_schema *schema, gp_text iri) {
  return json_object_getn(schema->lists, iri.bytes, iri.length);
}

uint32_t gp_schema_list_find(const json_t *list, uint32_t cluster) {
  for (size_t low = 0, high = json_array_size(list); low < high;) {
    const size_t middle = low + (high - low) / 2;
    const json_int_t found = json_integer_value(json_array_get(list, middle));
    if (found == cluster)
      return (uint32_t)middle;
    if (found < cluster)
      low = middle + 1;
    else
      high = middle;
  }
  return GP_NONE;
}

static bool is_valid(const gp_stated_schema *schema, uint32_t cluster, const gp_text *iris,
                     size_t iri_count) {
  for (size_t i = 0; i < iri_count; i++) {
    const json_t *list = gp_schema_list(schema, iris[i]);
    if (list ? gp_schema_list_find(list, cluster) == GP_NONE : cluster != schema->fusion)
      return false;
  }
  return true;
}

uint64_t gp_schema_select(const gp_stated_schema *schema, const gp_text *iris, size_t iri_count,
                          bool *segments, bool *parts) {
  memset(parts, 0, schema->part_count * sizeof *parts);
  uint64_t triples = 0;
  bool valid = false;
  for (uint32_t s = 0; s < schema->segment_count; s++) {
    const gp_segment *segment = &schema->segments[s];
    if (s == 0 || segment->cluster != segment[-1].cluster)
      valid = is_valid(schema, segment->cluster, iris, iri_count);
    segments[s] = valid && segment->subjects > 0;
    parts[segment->part] |= segments[s];
    triples += segments[s] ? segment->triples : 0;
  }
  return triples;
}
