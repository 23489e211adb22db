#include "tools/verify/audit.h"

static void check_flags(const gp_audit *audit, const gp_part_view *part) {
  for (uint32_t i = 0; i < part->terms.count && !gp_status(audit->ctx); i++) {
    const bool hub = audit->is_hub[part->term_ids[i]];
    if (hub != ((part->term_flags[i] & GP_TERM_HUB) != 0))
      gp_refute(audit, "part %u says that %s is %s", part->index,
                gp_quote_term(&part->terms, i).text,
                hub ? "no hub, but it is" : "a hub, but it is not");
  }
}

static void check_predicates(gp_audit *audit) {
  enum { ENTERS = 1, LISTED = 2 };
  const gp_graph *graph = &audit->all.graph;
  uint8_t *marks = gp_scope_zeroed(&audit->scope, graph->terms.count, 1);
  if (!marks)
    return;
  for (uint64_t t = 0; t < graph->triple_count; t++)
    if (audit->is_link[t] && audit->is_hub[graph->objects[t]])
      marks[graph->predicate_terms[graph->predicates[t]]] = ENTERS;
  const json_t *listed = audit->all.folder.guarantee.hub_predicates;
  for (size_t i = 0; i < json_array_size(listed); i++) {
    const char *iri = json_string_value(json_array_get(listed, i));
    const uint32_t term = gp_audit_find_iri(audit, iri);
    if (term != GP_NONE && marks[term] == ENTERS)
      marks[term] = LISTED;
    else
      gp_refute(audit, "the manifest wrongly lists <%s> among the predicates that lead into hubs",
                gp_quote_text(gp_text_of(iri)).text);
  }
  for (uint32_t p = 0; p < graph->predicate_count; p++)
    if (marks[graph->predicate_terms[p]] == ENTERS)
      gp_refute(audit, "the manifest leaves %s out of the predicates that lead into hubs",
                gp_quote_term(&graph->terms, graph->predicate_terms[p]).text);
}

static void check_named(const gp_audit *audit, const json_t *named, const uint64_t *links) {
  for (size_t i = 0; i < json_array_size(named); i++) {
    const json_t *hub = json_array_get(named, i);
    const char *spelling = json_string_value(json_object_get(hub, "term"));
    const uint32_t term = spelling ? gp_audit_find_term(audit, gp_text_of(spelling)) : GP_NONE;
    if (term != GP_NONE && audit->is_hub[term])
      gp_audit_count(audit, hub, "hubs.largest[]", "links", links[term]);
    else
      gp_refute(audit, "the manifest names a term among the largest hubs that is no hub");
  }
}

gpart_status gp_audit_hubs(gp_audit *audit) {
  const gp_graph *graph = &audit->all.graph;
  audit->is_hub = gp_scope_zeroed(&audit->scope, graph->terms.count, sizeof(bool));
  if (!audit->is_hub)
    return gp_status(audit->ctx);
  if (!gp_has_hubs(&audit->all.folder.guarantee))
    return gp_audit_parts(audit, check_flags);
  const json_t *stated = json_object_get(audit->all.folder.manifest, "hubs");
  if (!json_is_integer(json_object_get(stated, "above")))
    return gp_refute(audit, "the manifest has no number for hubs.above");
  const uint64_t above = (uint64_t)json_integer_value(json_object_get(stated, "above"));
  uint64_t *links = gp_scope_zeroed(&audit->scope, graph->terms.count, sizeof *links);
  if (!links)
    return gp_status(audit->ctx);
  for (uint64_t t = 0; t < graph->triple_count; t++)
    links[graph->objects[t]] += audit->is_link[t];
  uint64_t count = 0, into_hubs = 0;
  for (uint32_t term = 0; term < graph->terms.count; term++) {
    audit->is_hub[term] = links[term] > above;
    count += audit->is_hub[term];
    into_hubs += audit->is_hub[term] ? links[term] : 0;
  }
  gp_audit_parts(audit, check_flags);
  check_predicates(audit);
  gp_audit_count(audit, stated, "hubs", "count", count);
  gp_audit_count(audit, stated, "hubs", "links", into_hubs);
  check_named(audit, json_object_get(stated, "largest"), links);
  return gp_status(audit->ctx);
}
