#include "host/model/memberships.h"
#include "tools/verify/audit.h"

static bool in_same_graphs(const gp_graph *graph, uint64_t triple, const gp_part_view *part,
                           uint64_t row) {
  const gp_run copy = gp_part_memberships(part, row);
  const uint64_t begin = gp_memberships_before(graph, triple);
  if (gp_memberships_before(graph, triple + 1) - begin != copy.end - copy.begin)
    return false;
  for (uint64_t i = 0; i < copy.end - copy.begin; i++)
    if (graph->memberships[begin + i].name != part->membership_graphs[copy.begin + i])
      return false;
  return true;
}

static void check_part(const gp_audit *audit, const gp_part_view *part) {
  const gp_graph *graph = &audit->all.graph;
  for (uint64_t row = 0; row < part->triple_count && !gp_status(audit->ctx); row++) {
    if (part->triple_flags[row] & GP_TRIPLE_PRIMARY)
      continue;
    const gp_spo replica = gp_part_triple(part, row);
    const uint64_t triple = gp_graph_find_triple(graph, replica);
    if (triple == GP_NO_TRIPLE)
      gp_refute(audit, "%s holds a triple that has no primary copy: %s",
                gp_part_file_name(part->index).text, gp_audit_quote(audit, replica).text);
    else if (!in_same_graphs(graph, triple, part, row))
      gp_refute(audit, "%s holds a triple in other graphs than its primary copy: %s",
                gp_part_file_name(part->index).text, gp_audit_quote(audit, replica).text);
  }
}

gpart_status gp_audit_replicas(gp_audit *audit) {
  return gp_audit_parts(audit, check_part);
}
