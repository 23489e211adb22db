#include "tools/verify/audit.h"

#include <string.h>

/* A vertex is not merged if it is, or descends from, the object of a cut link. */
static const bool *find_split(gp_audit *audit) {
  const gp_graph *graph = &audit->all.graph;
  const uint32_t *owners = audit->all.owners, terms = graph->terms.count;
  bool *split = gp_scope_zeroed(&audit->scope, terms, sizeof *split);
  uint32_t *queue = gp_scope_alloc(&audit->scope, terms, sizeof *queue);
  if (!split || !queue)
    return NULL;
  for (uint64_t i = 0, count = 0; i < terms + count; i++) {
    const uint32_t subject = i < terms ? (uint32_t)i : queue[i - terms];
    for (uint64_t t = graph->offsets[subject]; t < graph->offsets[subject + 1]; t++) {
      const uint32_t object = graph->objects[t];
      if (audit->is_link[t] && !split[object] &&
          (split[subject] || owners[subject] != owners[object])) {
        split[object] = true;
        queue[count++] = object;
      }
    }
  }
  return split;
}

/* Returns how many vertices are merged. Without `split`, none may be. */
static uint64_t check_flags(const gp_audit *audit, const bool *split) {
  uint64_t count = 0;
  for (const gp_part_view *part = audit->all.parts;
       part < audit->all.parts + audit->all.folder.part_count; part++)
    for (uint32_t i = 0; i < part->terms.count && !gp_status(audit->ctx); i++) {
      const uint32_t term = part->term_ids[i];
      const bool merged = split && (part->term_flags[i] & GP_TERM_OWNED) && !split[term];
      count += merged;
      if (merged != ((part->term_flags[i] & GP_TERM_MERGED) != 0))
        gp_refute(audit, "part %u says that %s is %s", part->index,
                  gp_quote_term(&audit->all.graph.terms, term).text,
                  merged ? "not merged, but it is" : "merged, but it is not");
    }
  return count;
}

static void check_classes(gp_audit *audit, const bool *split) {
  enum { HAS_MERGED = 1, HAS_SPLIT = 2, LISTED = 4 };
  const gp_graph *graph = &audit->all.graph;
  const uint32_t type = gp_graph_find_predicate(graph, GP_RDF_TYPE);
  uint8_t *classes = gp_scope_zeroed(&audit->scope, graph->terms.count, 1);
  if (!classes)
    return;
  for (uint32_t subject = 0; subject < graph->terms.count; subject++)
    for (uint64_t t = graph->offsets[subject]; t < graph->offsets[subject + 1]; t++)
      if (graph->predicates[t] == type)
        classes[graph->objects[t]] |= split[subject] ? HAS_SPLIT : HAS_MERGED;
  const json_t *listed = audit->all.folder.guarantee.merged_classes;
  for (size_t i = 0; i < json_array_size(listed) && !gp_status(audit->ctx); i++) {
    const char *iri = json_string_value(json_array_get(listed, i));
    const uint32_t term = gp_audit_find_iri(audit, iri);
    if (term != GP_NONE && classes[term] == HAS_MERGED)
      classes[term] |= LISTED;
    else
      gp_refute(audit, "the manifest wrongly lists <%s> among the merged classes",
                gp_quote_text((gp_text){iri, strlen(iri)}).text);
  }
  for (uint32_t term = 0; term < graph->terms.count && !gp_status(audit->ctx); term++)
    if (classes[term] == HAS_MERGED && *gp_term_text(&graph->terms, term).bytes == '<')
      gp_refute(audit, "the manifest leaves %s out of the merged classes",
                gp_quote_term(&graph->terms, term).text);
}

gpart_status gp_audit_merged(gp_audit *audit) {
  const gp_folder *folder = &audit->all.folder;
  const json_t *metrics = json_object_get(folder->manifest, "metrics");
  const bool *split = folder->guarantee.around.closure ? find_split(audit) : NULL;
  const uint64_t merged = check_flags(audit, split);
  if (split) {
    gp_audit_count(audit, metrics, "metrics", "merged_vertices", merged);
    check_classes(audit, split);
  } else if (!folder->guarantee.around.whole_chains &&
             !json_is_null(json_object_get(metrics, "merged_vertices"))) {
    gp_refute(audit, "the manifest counts merged vertices, but its guarantee has none");
  }
  return gp_status(audit->ctx);
}
