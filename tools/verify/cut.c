#include "tools/verify/audit.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  uint64_t links, cut;
  bool listed;
} tally;

static void count_links(const gp_audit *audit, tally *tallies) {
  const gp_graph *graph = &audit->all.graph;
  const uint32_t *owners = audit->all.owners;
  for (uint32_t subject = 0; subject < graph->terms.count; subject++)
    for (uint64_t t = graph->offsets[subject]; t < graph->offsets[subject + 1]; t++)
      if (audit->is_link[t]) {
        tallies[graph->predicates[t]].links++;
        tallies[graph->predicates[t]].cut += owners[subject] != owners[graph->objects[t]];
      }
}

static int compare_terms(const void *left, const void *right) {
  const uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
  return (a > b) - (a < b);
}

/* The tally of the predicate with this IRI, or NULL. */
static tally *find_tally(const gp_audit *audit, tally *tallies, const char *iri) {
  const gp_graph *graph = &audit->all.graph;
  const uint32_t term = gp_audit_find_iri(audit, iri);
  const uint32_t *found =
      bsearch(&term, graph->predicate_terms, graph->predicate_count, sizeof term, compare_terms);
  return found ? &tallies[found - graph->predicate_terms] : NULL;
}

static const char *listing_fault(const tally *found, bool crossing) {
  if (!found || found->links == 0)
    return "it has no links";
  if ((found->cut > 0) != crossing)
    return crossing ? "none of its links is cut" : "a link of it is cut";
  return found->listed ? "does so twice" : NULL;
}

static gpart_status check_list(const gp_audit *audit, tally *tallies, const json_t *list,
                               bool crossing) {
  const gp_graph *graph = &audit->all.graph;
  const char *kind = crossing ? "crossing" : "internal";
  if (!json_is_array(list))
    return gp_refute(audit, "the manifest has no list of %s predicates", kind);
  for (size_t i = 0; i < json_array_size(list); i++) {
    const char *iri = json_string_value(json_array_get(list, i));
    iri = iri ? iri : "";
    tally *found = find_tally(audit, tallies, iri);
    const char *fault = listing_fault(found, crossing);
    if (fault)
      return gp_refute(audit, "the manifest lists <%s> among the %s predicates, but %s",
                       gp_quote_text((gp_text){iri, strlen(iri)}).text, kind, fault);
    found->listed = true;
  }
  for (uint32_t p = 0; p < graph->predicate_count; p++)
    if (!listing_fault(&tallies[p], crossing))
      return gp_refute(audit, "the manifest leaves %s out of the %s predicates",
                       gp_quote_term(&graph->terms, graph->predicate_terms[p]).text, kind);
  return GPART_OK;
}

static gpart_status check_no_cut(const gp_audit *audit) {
  const gp_folder *folder = &audit->all.folder;
  const json_t *metrics = json_object_get(folder->manifest, "metrics");
  if (json_is_null(json_object_get(metrics, "edge_cut")) &&
      json_is_null(json_object_get(metrics, "crossing_properties")) &&
      json_is_null(json_object_get(folder->manifest, "crossing_predicates")) &&
      json_array_size(folder->guarantee.internal_predicates) == 0)
    return GPART_OK;
  return gp_refute(audit, "the manifest states a cut or internal predicates, but has no owners");
}

gpart_status gp_audit_cut(gp_audit *audit) {
  const gp_folder *folder = &audit->all.folder;
  if (!folder->guarantee.has_owners)
    return check_no_cut(audit);
  tally *tallies = gp_scope_zeroed(&audit->scope, audit->all.graph.predicate_count, sizeof(tally));
  if (!tallies)
    return gp_status(audit->ctx);
  count_links(audit, tallies);
  uint64_t cut = 0, crossing = 0;
  for (uint32_t p = 0; p < audit->all.graph.predicate_count; p++) {
    cut += tallies[p].cut;
    crossing += tallies[p].cut > 0;
  }
  const json_t *metrics = json_object_get(folder->manifest, "metrics");
  gp_audit_count(audit, metrics, "metrics", "edge_cut", cut);
  gp_audit_count(audit, metrics, "metrics", "crossing_properties", crossing);
  check_list(audit, tallies, folder->guarantee.internal_predicates, false);
  check_list(audit, tallies, json_object_get(folder->manifest, "crossing_predicates"), true);
  return gp_status(audit->ctx);
}
