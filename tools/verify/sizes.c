#include "tools/verify/audit.h"

#include <math.h>

/* The manifest holds 15 digits. */
#define RATIO_TOLERANCE 1e-12

static void check_graph(const gp_audit *audit) {
  const gp_graph *graph = &audit->all.graph;
  uint64_t vertices = 0, links = 0;
  for (uint32_t term = 0; term < graph->terms.count; term++)
    vertices += audit->is_vertex[term];
  for (uint64_t t = 0; t < graph->triple_count; t++)
    links += audit->is_link[t];
  const json_t *stated = json_object_get(audit->all.folder.manifest, "graph");
  gp_audit_count(audit, stated, "graph", "triples", graph->triple_count);
  gp_audit_count(audit, stated, "graph", "vertices", vertices);
  gp_audit_count(audit, stated, "graph", "links", links);
  gp_audit_count(audit, stated, "graph", "predicates", graph->predicate_count);
  gp_audit_count(audit, stated, "graph", "terms", graph->terms.count);
}

/* Returns the part's weight. */
static uint64_t check_part(const gp_audit *audit, const gp_part_view *part) {
  const gp_folder *folder = &audit->all.folder;
  const uint64_t *offsets = audit->all.graph.offsets;
  uint64_t primaries = 0, vertices = 0, weight = 0;
  for (uint64_t row = 0; row < part->triple_count; row++)
    primaries += part->triple_flags[row] & GP_TRIPLE_PRIMARY;
  for (uint32_t i = 0; i < part->terms.count; i++)
    if (part->term_flags[i] & GP_TERM_OWNED) {
      const uint64_t triples = offsets[part->term_ids[i] + 1] - offsets[part->term_ids[i]];
      vertices++;
      weight += triples ? triples : 1;
    }
  if (folder->balance == GP_BALANCE_STORED)
    weight = part->triple_count;
  else if (!folder->guarantee.has_owners)
    weight = primaries;
  else if (folder->balance == GP_BALANCE_VERTICES)
    weight = vertices;

  char place[GP_NAME_BYTES];
  snprintf(place, sizeof place, "parts[%u]", part->index);
  const json_t *stated = gp_folder_part(folder, part->index);
  gp_audit_count(audit, stated, place, "primaries", primaries);
  gp_audit_count(audit, stated, place, "vertices", vertices);
  gp_audit_count(audit, stated, place, "weight", weight);
  return weight;
}

static void check_ratio(const gp_audit *audit, const char *key, uint64_t above, uint64_t below) {
  const json_t *stated =
      json_object_get(json_object_get(audit->all.folder.manifest, "metrics"), key);
  const double found = below ? (double)above / (double)below : 1;
  if (!json_is_number(stated))
    gp_refute(audit, "the manifest has no number for metrics.%s", key);
  else if (fabs(json_number_value(stated) - found) > RATIO_TOLERANCE * found)
    gp_refute(audit, "the manifest says that metrics.%s is %.15g, but it is %.15g", key,
              json_number_value(stated), found);
}

gpart_status gp_audit_sizes(gp_audit *audit) {
  const uint32_t k = audit->all.folder.part_count;
  uint64_t weights = 0, heaviest = 0, stored = 0, fullest = 0;
  check_graph(audit);
  for (const gp_part_view *part = audit->all.parts; part < audit->all.parts + k; part++) {
    const uint64_t weight = check_part(audit, part);
    weights += weight;
    stored += part->triple_count;
    heaviest = weight > heaviest ? weight : heaviest;
    fullest = part->triple_count > fullest ? part->triple_count : fullest;
  }
  check_ratio(audit, "replication", stored, audit->all.graph.triple_count);
  check_ratio(audit, "imbalance", heaviest * k, weights);
  check_ratio(audit, "stored_imbalance", fullest * k, stored);
  return gp_status(audit->ctx);
}
