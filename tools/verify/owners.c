#include "tools/verify/audit.h"

gpart_status gp_audit_links(gp_audit *audit) {
  const gp_graph *graph = &audit->all.graph;
  const unsigned attach = audit->all.folder.guarantee.around.attach;
  const uint32_t type = gp_audit_find_term(audit, (gp_text){GP_RDF_TYPE, sizeof GP_RDF_TYPE - 1});
  audit->is_link = gp_scope_alloc(&audit->scope, graph->triple_count, sizeof(bool));
  audit->is_vertex = gp_scope_zeroed(&audit->scope, graph->terms.count, sizeof(bool));
  if (!audit->is_link || !audit->is_vertex)
    return gp_status(audit->ctx);
  for (uint32_t subject = 0; subject < graph->terms.count; subject++)
    for (uint64_t t = graph->offsets[subject]; t < graph->offsets[subject + 1]; t++) {
      const gp_spo triple = gp_graph_triple(graph, subject, t);
      const bool attribute =
          ((attach & GP_ATTACH_TYPE) && triple.predicate == type) ||
          ((attach & GP_ATTACH_LITERALS) && gp_term_is_literal(&graph->terms, triple.object));
      audit->is_link[t] = !attribute;
      audit->is_vertex[subject] = true;
      audit->is_vertex[triple.object] |= !attribute;
    }
  return GPART_OK;
}

static gpart_status check_claims(const gp_audit *audit) {
  const gp_terms *terms = &audit->all.graph.terms;
  for (uint32_t term = 0; term < terms->count; term++) {
    const uint32_t owner = audit->all.owners[term];
    const bool needs_one = audit->all.folder.guarantee.has_owners && audit->is_vertex[term];
    if (needs_one && owner == GP_NONE)
      return gp_refute(audit, "the vertex %s has no owner", gp_quote_term(terms, term).text);
    if (!needs_one && owner != GP_NONE)
      return gp_refute(audit, "part %u claims %s, which should have no owner", owner,
                       gp_quote_term(terms, term).text);
  }
  return GPART_OK;
}

static void check_primaries(const gp_audit *audit, const gp_part_view *part) {
  const gp_graph *graph = &audit->all.graph;
  const bool links_at_object = audit->all.folder.guarantee.around.hops[0] == GP_REVERSE;
  for (uint64_t row = 0; row < part->triple_count; row++) {
    if (!(part->triple_flags[row] & GP_TRIPLE_PRIMARY))
      continue;
    const gp_spo triple = gp_part_triple(part, row);
    const bool at_object = links_at_object && !audit->is_hub[triple.object] &&
                           audit->is_link[gp_graph_find_triple(graph, triple)];
    const uint32_t owner = audit->all.owners[at_object ? triple.object : triple.subject];
    if (owner != part->index) {
      gp_refute(
          audit,
          "part %u holds the primary copy of a triple, but the owner of its %s is part %u: %s",
          part->index, at_object ? "object" : "subject", owner, gp_audit_quote(audit, triple).text);
      return;
    }
  }
}

gpart_status gp_audit_owners(gp_audit *audit) {
  if (check_claims(audit) || !audit->all.folder.guarantee.has_owners)
    return gp_status(audit->ctx);
  return gp_audit_parts(audit, check_primaries);
}
