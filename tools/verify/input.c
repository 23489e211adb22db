/* The input's terms are matched by their spelling, so its order and syntax do not matter. */
#include "host/model/memberships.h"
#include "tools/verify/audit.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct {
  const gp_audit *audit;
  uint32_t *ids;      /* the folder's id of each input term, or GP_NONE */
  uint64_t *triples;  /* the folder's index of each input triple, if there are named graphs */
  bool *in_input;     /* for each of the folder's triples */
  bool *member_found; /* for each of the folder's memberships */
} matching;

static gpart_status match_triples(const matching *match) {
  const gp_graph *input = match->audit->input;
  const uint32_t *ids = match->ids;
  for (uint32_t subject = 0; subject < input->terms.count; subject++)
    for (uint64_t t = input->offsets[subject]; t < input->offsets[subject + 1]; t++) {
      const gp_spo given = gp_graph_triple(input, subject, t);
      const gp_spo sought = {ids[subject], ids[given.predicate], ids[given.object]};
      const uint64_t found = sought.subject == GP_NONE
                                 ? GP_NO_TRIPLE
                                 : gp_graph_find_triple(&match->audit->all.graph, sought);
      if (found == GP_NO_TRIPLE)
        return gp_refute(match->audit, "a triple of the input is missing: %s",
                         gp_quote_triple(&input->terms, given, GP_NONE).text);
      match->in_input[found] = true;
      if (input->membership_count)
        match->triples[t] = found;
    }
  return GPART_OK;
}

static gp_quote quote(const gp_graph *graph, gp_membership statement) {
  const uint32_t subject = gp_row_of(graph->offsets, graph->terms.count, 0, statement.triple);
  return gp_quote_triple(&graph->terms, gp_graph_triple(graph, subject, statement.triple),
                         statement.name);
}

/* A triple that is in the default graph alone may say so, or have no membership at all. */
static bool is_implied(const gp_graph *graph, uint64_t index) {
  const gp_membership *m = &graph->memberships[index];
  return m->name == GP_NONE && (index == 0 || m[-1].triple != m->triple);
}

static gpart_status match_memberships(const matching *match) {
  const gp_graph *input = match->audit->input, *graph = &match->audit->all.graph;
  for (uint64_t m = 0; m < input->membership_count; m++) {
    if (is_implied(input, m))
      continue;
    const gp_membership given = input->memberships[m];
    const gp_membership sought = {match->triples[given.triple],
                                  given.name == GP_NONE ? GP_NONE : match->ids[given.name]};
    const gp_membership *found = bsearch(&sought, graph->memberships, graph->membership_count,
                                         sizeof sought, gp_compare_memberships);
    if (!found || (sought.name == GP_NONE) != (given.name == GP_NONE))
      return gp_refute(match->audit, "a statement of the input is missing: %s",
                       quote(input, given).text);
    match->member_found[found - graph->memberships] = true;
  }
  return GPART_OK;
}

static gpart_status find_extras(const matching *match) {
  const gp_graph *graph = &match->audit->all.graph;
  for (uint64_t t = 0; t < graph->triple_count; t++)
    if (!match->in_input[t])
      return gp_refute(match->audit, "an extra triple is not in the input: %s",
                       quote(graph, (gp_membership){t, GP_NONE}).text);
  for (uint64_t m = 0; m < graph->membership_count; m++)
    if (!match->member_found[m] && !is_implied(graph, m))
      return gp_refute(match->audit, "an extra statement is not in the input: %s",
                       quote(graph, graph->memberships[m]).text);
  return GPART_OK;
}

/* Another file of the same graph may repeat other lines, so this is no failure. */
static void compare_reading(const gp_audit *audit, const char *key, uint64_t found) {
  const json_t *graph = json_object_get(audit->all.folder.manifest, "graph");
  const uint64_t stated = (uint64_t)json_integer_value(json_object_get(graph, key));
  if (stated != found)
    gp_warn(audit->ctx,
            "the input is the same graph, but graph.%s is %" PRIu64 " for it, and %" PRIu64
            " in the manifest",
            key, found, stated);
}

gpart_status gp_audit_input(gp_audit *audit) {
  const gp_graph *input = audit->input, *graph = &audit->all.graph;
  if (!input)
    return GPART_OK;
  gp_scope scope = {.ctx = audit->ctx};
  const matching match = {
      audit,
      gp_scope_alloc(&scope, input->terms.count, sizeof(uint32_t)),
      gp_scope_alloc(&scope, input->membership_count ? input->triple_count : 0, sizeof(uint64_t)),
      gp_scope_zeroed(&scope, graph->triple_count, sizeof(bool)),
      gp_scope_zeroed(&scope, graph->membership_count, sizeof(bool)),
  };
  if (gp_status(audit->ctx))
    return gp_scope_close(&scope);
#pragma omp parallel for num_threads(audit->ctx->threads)
  for (uint32_t term = 0; term < input->terms.count; term++)
    match.ids[term] = gp_audit_find_term(audit, gp_term_text(&input->terms, term));
  if (!match_triples(&match) && !match_memberships(&match) && !find_extras(&match)) {
    compare_reading(audit, "duplicates", input->duplicates);
    compare_reading(audit, "skipped", input->skipped);
  }
  return gp_scope_close(&scope);
}
