#include "io/folder/write/used_terms.h"

gpart_status gp_used_terms_init(gp_scope *scope, uint32_t term_count, gp_used_terms *set) {
  *set = (gp_used_terms){.summary_count = term_count / 4096 + 1};
  set->words = gp_scope_zeroed(scope, term_count / 64 + 1, sizeof(uint64_t));
  set->summary = gp_scope_zeroed(scope, set->summary_count, sizeof(uint64_t));
  return gp_status(scope->ctx);
}

static inline void add(gp_used_terms *set, uint32_t term) {
  const uint64_t word = set->words[term / 64];
  if (word == 0)
    set->summary[term / 4096] |= 1ULL << (term / 64 % 64);
  set->words[term / 64] = word | 1ULL << (term % 64);
}

void gp_used_terms_add(gp_used_terms *set, const uint32_t *terms, size_t count) {
  for (size_t i = 0; i < count; i++)
    add(set, terms[i]);
}

void gp_used_terms_add_batch(gp_used_terms *set, const gp_graph *graph,
                             const gp_triple_batch *batch) {
  for (uint32_t i = 0; i < batch->count; i++) {
    add(set, batch->subjects[i]);
    add(set, batch->predicates[i]);
    add(set, batch->objects[i]);
  }
  for (uint32_t i = 0; graph->membership_count && i < batch->count; i++)
    for (uint64_t m = batch->memberships[i].begin; m < batch->memberships[i].end; m++)
      if (graph->memberships[m].name != GP_NONE)
        add(set, graph->memberships[m].name);
}

uint32_t gp_used_terms_take(gp_used_terms *set, uint32_t terms[GP_BATCH]) {
  uint32_t count = 0;
  while (count + 64 <= GP_BATCH && set->cursor < set->summary_count) {
    uint64_t *summary = &set->summary[set->cursor];
    if (*summary == 0) {
      set->cursor++;
      continue;
    }
    const uint32_t index = set->cursor * 64 + (uint32_t)__builtin_ctzll(*summary);
    *summary &= *summary - 1;
    for (uint64_t word = set->words[index]; word != 0; word &= word - 1)
      terms[count++] = index * 64 + (uint32_t)__builtin_ctzll(word);
    set->words[index] = 0;
  }
  if (count == 0)
    set->cursor = 0;
  return count;
}
