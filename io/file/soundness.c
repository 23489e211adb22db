#include "io/file/soundness.h"

#include "host/runtime/threads.h"

static bool offsets_are_sound(const uint64_t *offsets, uint32_t rows, uint64_t total) {
  bool sound = offsets[0] == 0 && offsets[rows] == total;
  for (uint32_t row = 0; row < rows; row++)
    sound &= offsets[row] <= offsets[row + 1];
  return sound;
}

bool gp_terms_are_sound(const gp_terms *terms, uint64_t text_bytes) {
  if (!offsets_are_sound(terms->offsets, terms->count, text_bytes))
    return false;
  for (uint32_t term = 0; term < terms->count; term++) {
    const gp_text text = gp_term_text(terms, term);
    if (text.length < 2 || (text.bytes[0] != '<' && text.bytes[0] != '_' && text.bytes[0] != '"'))
      return false;
  }
  return true;
}

static bool predicates_are_sound(const gp_graph *graph) {
  for (uint32_t p = 0; p < graph->predicate_count; p++) {
    const uint32_t term = graph->predicate_terms[p];
    if (term >= graph->terms.count || (p > 0 && term <= graph->predicate_terms[p - 1]))
      return false;
  }
  return true;
}

static bool row_is_sound(const gp_graph *graph, uint32_t subject) {
  uint64_t least = 0;
  for (uint64_t t = graph->offsets[subject]; t < graph->offsets[subject + 1]; t++) {
    const uint64_t key = (uint64_t)graph->predicates[t] << 32 | graph->objects[t];
    if (graph->predicates[t] >= graph->predicate_count || graph->objects[t] >= graph->terms.count ||
        key < least)
      return false;
    least = key + 1;
  }
  return true;
}

static bool triples_are_sound(gpart_context *ctx, const gp_graph *graph) {
  uint32_t unsound = 0;
#pragma omp parallel for num_threads(gp_threads_for(ctx, graph->triple_count)) reduction(+ : unsound)
  for (uint32_t subject = 0; subject < graph->terms.count; subject++)
    unsound += !row_is_sound(graph, subject);
  return unsound == 0;
}

static bool memberships_are_sound(const gp_graph *graph) {
  for (uint64_t i = 0; i < graph->membership_count; i++) {
    const gp_membership *m = &graph->memberships[i];
    if (m->triple >= graph->triple_count || (m->name >= graph->terms.count && m->name != GP_NONE))
      return false;
    if (i > 0 && (m->triple == m[-1].triple ? m->name <= m[-1].name : m->triple < m[-1].triple))
      return false;
  }
  return true;
}

const char *gp_graph_flaw(gpart_context *ctx, const gp_graph *graph, uint64_t text_bytes) {
  if (!gp_terms_are_sound(&graph->terms, text_bytes))
    return "its terms are malformed";
  if (!predicates_are_sound(graph))
    return "its predicates are out of range or out of order";
  if (!offsets_are_sound(graph->offsets, graph->terms.count, graph->triple_count) ||
      !triples_are_sound(ctx, graph))
    return "its triples are out of range or out of order";
  if (!memberships_are_sound(graph))
    return "its graph memberships are out of range or out of order";
  return NULL;
}
