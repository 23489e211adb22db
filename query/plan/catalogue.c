#include "query/plan/catalogue.h"

#include "host/containers/term_set.h"
#include "query/ranks.h"

#include <math.h>

/* Sets the flag at `offset` in the facts of each constant whose IRI is in the list. */
static void mark_listed(const gp_term_set *iris, const json_t *list, gp_facts *facts,
                        size_t offset) {
  for (size_t i = 0; i < json_array_size(list); i++) {
    const json_t *iri = json_array_get(list, i);
    const uint32_t found =
        gp_term_set_find(iris, (gp_text){json_string_value(iri), json_string_length(iri)});
    if (found != GP_NONE)
      *((bool *)&facts[iris->entries[found].value] + offset) = true;
  }
}

static void learn_trails(gp_scope *scope, const gp_term_set *iris,
                         const gp_stated_guarantee *guarantee, gp_knowledge *knowledge) {
  gp_trail_step *steps = gp_stated_trails(scope, guarantee);
  for (uint32_t i = 0; steps && i < guarantee->trail_step_count; i++) {
    const uint32_t found = steps[i].iri && iris->count > 0
                               ? gp_term_set_find(iris, gp_text_of(steps[i].iri))
                               : GP_NONE;
    steps[i].predicate = found == GP_NONE ? GP_NONE : iris->entries[found].value;
  }
  knowledge->trails = steps;
  knowledge->trail_step_count = steps ? guarantee->trail_step_count : 0;
}

/* Only the rank that has a term knows these, so sums give them to all. */
static gp_constant_counts *count_constants(gp_scope *scope, const gp_environment *environment,
                                           const gp_store *store) {
  const uint32_t count = environment->query->constant_count;
  gp_constant_counts *counts = gp_scope_alloc(scope, (size_t)count + 1, sizeof *counts);
  for (uint32_t c = 0; counts && c <= count; c++) {
    const uint32_t term = c < count ? environment->constants[c] : GP_NONE;
    counts[c] = (gp_constant_counts){gp_store_counts(store, term),
                                     (uint32_t)(gp_store_owner(store, term) + 1),
                                     gp_store_is_merged(store, term), gp_store_is_hub(store, term)};
  }
  gp_sum_over_ranks(scope->ctx, (uint64_t *)counts,
                    (count + 1) * (sizeof *counts / sizeof(uint64_t)));
  return counts;
}

gpart_status gp_catalogue_open(gp_scope *scope, const gp_environment *environment,
                               const gp_store *store, gp_catalogue *catalogue) {
  const gp_folder *folder = gp_store_folder(store);
  const gp_query *query = environment->query;
  gp_facts *facts = gp_scope_zeroed(scope, query->constant_count, sizeof *facts);
  *catalogue = (gp_catalogue){environment, store, folder->part_count,
                              count_constants(scope, environment, store),
                              .knowledge = {folder->guarantee.around, .facts = facts,
                                            .has_hubs = gp_has_hubs(&folder->guarantee)}};
  gp_term_set iris = {.text.ctx = scope->ctx};
  for (uint32_t c = 0; c < query->constant_count && !gp_status(scope->ctx); c++) {
    const gp_text text = query->constants[c];
    const gp_predicate_counts counts = catalogue->counts[c].as_predicate;
    facts[c] = (gp_facts){.literal = *text.bytes == '"',
                          .type = gp_text_equal(text, gp_text_of(GP_RDF_TYPE)),
                          .internal = counts.triples == 0,
                          .no_literals = counts.literals == 0,
                          .only_literals = counts.literals == counts.triples,
                          .merged = catalogue->counts[c].merged,
                          .hub = catalogue->counts[c].hub};
    const uint32_t iri = *text.bytes == '<'
                             ? gp_term_set_add(&iris, (gp_text){text.bytes + 1, text.length - 2})
                             : GP_NONE;
    if (iri != GP_NONE)
      iris.entries[iri].value = c;
  }
  if (!gp_status(scope->ctx) && iris.count > 0) {
    mark_listed(&iris, folder->guarantee.internal_predicates, facts, offsetof(gp_facts, internal));
    mark_listed(&iris, folder->guarantee.hub_predicates, facts, offsetof(gp_facts, enters_hubs));
    mark_listed(&iris, folder->guarantee.merged_classes, facts, offsetof(gp_facts, merged_class));
  }
  learn_trails(scope, &iris, &folder->guarantee, &catalogue->knowledge);
  gp_term_set_free(&iris);
  return gp_status(scope->ctx) ? gp_status(scope->ctx)
                               : gp_schema_read(folder, scope, &catalogue->schema);
}

gpart_status gp_measure_pattern(gp_scope *scope, const gp_catalogue *catalogue,
                                const gp_pattern *pattern, gp_pattern_statistics *statistics) {
  enum { TYPICAL_PREDICATES = 10 };
  uint32_t terms[3], matching_parts = 0;
  for (int c = 0; c < 3; c++)
    terms[c] = pattern->at[c].is_variable ? GP_NONE
                                          : catalogue->environment->constants[pattern->at[c].index];
  const gp_predicate_counts counts =
      catalogue
          ->counts[pattern->at[GP_P].is_variable ? catalogue->environment->query->constant_count
                                                 : pattern->at[GP_P].index]
          .as_predicate;
  *statistics =
      (gp_pattern_statistics){.distinct = {fmax(1, (double)counts.subjects), TYPICAL_PREDICATES,
                                           fmax(1, (double)counts.objects)},
                              .parts = gp_scope_alloc(scope, catalogue->part_count, sizeof(bool))};
  uint64_t matches[GP_MAX_PARTS];
  for (uint32_t part = 0; part < catalogue->part_count; part++)
    matches[part] = gp_store_match(catalogue->store, part, terms).count;
  if (gp_sum_over_ranks(scope->ctx, matches, catalogue->part_count))
    return gp_status(scope->ctx);
  for (uint32_t part = 0; part < catalogue->part_count; part++) {
    const uint64_t count = matches[part];
    statistics->parts[part] = count > 0;
    statistics->extent.size += (double)count;
    if (count > 0)
      statistics->extent.only_part = matching_parts++ ? GP_NONE : part;
  }
  return gp_status(scope->ctx);
}
