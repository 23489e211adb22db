#include "io/folder/schema.h"

#include "tools/verify/audit.h"

#include <inttypes.h>

typedef struct {
  const json_t *list;
  bool *used; /* for each of its entries */
} predicate;

typedef struct {
  gp_audit *audit;
  gp_stated_schema stated;
  gp_segment *found; /* only their counts */
  predicate *predicates;
} survey;

static gp_quote quote_predicate(const gp_graph *graph, uint32_t p) {
  return gp_quote_term(&graph->terms, graph->predicate_terms[p]);
}

static gpart_status find_lists(survey *s) {
  gp_audit *audit = s->audit;
  const gp_graph *graph = &audit->all.graph;
  s->found = gp_scope_zeroed(&audit->scope, s->stated.segment_count, sizeof *s->found);
  s->predicates = gp_scope_zeroed(&audit->scope, graph->predicate_count, sizeof *s->predicates);
  size_t listed = 0;
  for (uint32_t p = 0; !gp_status(audit->ctx) && p < graph->predicate_count; p++) {
    const gp_text text = gp_term_text(&graph->terms, graph->predicate_terms[p]);
    const json_t *list =
        text.length < 2 ? NULL
                        : gp_schema_list(&s->stated, (gp_text){text.bytes + 1, text.length - 2});
    if (list)
      s->predicates[p] =
          (predicate){list, gp_scope_zeroed(&audit->scope, json_array_size(list), sizeof(bool))};
    listed += list != NULL;
  }
  if (listed != json_object_size(s->stated.lists))
    return gp_refute(audit, "the manifest has an inverted list for an IRI that is no predicate");
  return gp_status(audit->ctx);
}

static gpart_status check_subject(const survey *s, uint32_t subject, uint32_t segment) {
  const gp_graph *graph = &s->audit->all.graph;
  const uint32_t cluster = s->stated.segments[segment].cluster;
  s->found[segment].subjects++;
  for (uint64_t t = graph->offsets[subject]; t < graph->offsets[subject + 1]; t++) {
    const predicate *p = &s->predicates[graph->predicates[t]];
    const uint32_t entry = gp_schema_list_find(p->list, cluster);
    s->found[segment].triples++;
    if (entry != GP_NONE)
      p->used[entry] = true;
    else if (p->list || cluster != s->stated.fusion)
      return gp_refute(s->audit, "the inverted list of %s leaves out cluster %u, which has %s",
                       quote_predicate(graph, graph->predicates[t]).text, cluster,
                       gp_quote_term(&graph->terms, subject).text);
  }
  return GPART_OK;
}

static gpart_status check_part(const survey *s, const gp_part_view *part) {
  const gp_graph *graph = &s->audit->all.graph;
  if (!part->term_segments && part->terms.count > 0)
    return gp_refute(s->audit, "part %u does not give its subjects' segments", part->index);
  for (uint32_t i = 0; i < part->terms.count && !gp_status(s->audit->ctx); i++) {
    const uint32_t term = part->term_ids[i], segment = part->term_segments[i];
    const bool needs_one = s->audit->all.owners[term] == part->index &&
                           graph->offsets[term + 1] > graph->offsets[term];
    if (!needs_one && segment != GP_NONE)
      return gp_refute(s->audit, "part %u gives a segment to %s, which is no subject that it owns",
                       part->index, gp_quote_term(&graph->terms, term).text);
    if (!needs_one)
      continue;
    if (segment >= s->stated.segment_count || s->stated.segments[segment].part != part->index)
      return gp_refute(s->audit, "part %u owns %s, but it is in none of that part's segments",
                       part->index, gp_quote_term(&graph->terms, term).text);
    check_subject(s, term, segment);
  }
  return gp_status(s->audit->ctx);
}

static gpart_status check_totals(const survey *s) {
  const gp_graph *graph = &s->audit->all.graph;
  for (uint32_t i = 0; i < s->stated.segment_count; i++)
    if (s->found[i].subjects != s->stated.segments[i].subjects ||
        s->found[i].triples != s->stated.segments[i].triples)
      return gp_refute(s->audit,
                       "the manifest has the wrong size for segment %u, which has %" PRIu64
                       " subjects and %" PRIu64 " triples",
                       i, s->found[i].subjects, s->found[i].triples);
  for (uint32_t p = 0; p < graph->predicate_count; p++)
    for (size_t i = 0; i < json_array_size(s->predicates[p].list); i++)
      if (!s->predicates[p].used[i])
        return gp_refute(s->audit, "the inverted list of %s has a cluster without that predicate",
                         quote_predicate(graph, p).text);
  return GPART_OK;
}

static gpart_status check_absent(const gp_audit *audit) {
  for (uint32_t part = 0; part < audit->all.folder.part_count; part++)
    if (audit->all.parts[part].term_segments)
      return gp_refute(audit, "part %u has segments, but the manifest has no schema", part);
  return GPART_OK;
}

gpart_status gp_audit_schema(gp_audit *audit) {
  survey s = {.audit = audit};
  if (gp_schema_read(&audit->all.folder, &audit->scope, &s.stated))
    return gp_status(audit->ctx);
  if (!s.stated.present)
    return check_absent(audit);
  if (find_lists(&s))
    return gp_status(audit->ctx);
  for (uint32_t part = 0; part < audit->all.folder.part_count; part++)
    if (check_part(&s, &audit->all.parts[part]))
      return gp_status(audit->ctx);
  return check_totals(&s);
}
