#include "query/store/index.h"

enum { S, P, O };

static inline gp_run rows_of_subject(const gp_store_part *part, uint32_t subject) {
  const gp_part_index *index = &part->index;
  const gp_run bucket = gp_radix_bucket(index->header.by_subject, index->subject_starts,
                                        index->header.triples, subject);
  return gp_narrow(part->view.subjects, bucket, subject);
}

static inline gp_run rows_of_object(const gp_part_index *index, uint32_t object) {
  const gp_run bucket =
      gp_radix_bucket(index->header.by_object, index->object_starts, index->header.triples, object);
  return gp_narrow(index->ops_objects, bucket, object);
}

static inline gp_run rows_of_predicate(const gp_part_index *index, uint32_t predicate) {
  const gp_run found =
      gp_narrow(index->predicate_ids, (gp_run){0, index->header.predicates}, predicate);
  return found.begin < found.end
             ? gp_rows_between(index->predicate_starts + found.begin, index->header.triples)
             : found;
}

/* The subject and predicate are given. */
static inline gp_run rows_in_spo(const gp_store_part *part, const uint32_t terms[3]) {
  const gp_run run = gp_narrow(part->view.predicates, rows_of_subject(part, terms[S]), terms[P]);
  return terms[O] == GP_NONE ? run : gp_narrow(part->view.objects, run, terms[O]);
}

static inline gp_matches matches_in(gp_run run, const uint32_t *s, const uint32_t *p,
                                    const uint32_t *o) {
  return (gp_matches){
      run.end - run.begin,
      {s ? s + run.begin : NULL, p ? p + run.begin : NULL, o ? o + run.begin : NULL}};
}

static gp_matches match_any_predicate(const gp_store_part *part, uint32_t subject,
                                      uint32_t object) {
  const gp_part_view *view = &part->view;
  const gp_part_index *index = &part->index;
  if (subject == GP_NONE && object == GP_NONE)
    return matches_in((gp_run){0, view->triple_count}, view->subjects, view->predicates,
                      view->objects);
  const gp_run all = {0, UINT64_MAX};
  const gp_run out = subject == GP_NONE ? all : rows_of_subject(part, subject);
  const gp_run in = object == GP_NONE ? all : rows_of_object(index, object);
  return out.end - out.begin <= in.end - in.begin
             ? matches_in(out, NULL, view->predicates, view->objects)
             : matches_in(in, index->ops_subjects, index->ops_predicates, NULL);
}

gp_matches gp_store_match(const gp_store *store, uint32_t part, const uint32_t terms[3]) {
  if (part >= store->folder.part_count)
    return (gp_matches){0};
  const gp_store_part *at = &store->parts[part];
  const gp_part_index *index = &at->index;
  if (terms[P] == GP_NONE)
    return match_any_predicate(at, terms[S], terms[O]);
  if (terms[S] != GP_NONE)
    return matches_in(rows_in_spo(at, terms), NULL, NULL,
                      terms[O] == GP_NONE ? at->view.objects : NULL);
  if (terms[O] != GP_NONE)
    return matches_in(gp_narrow(index->ops_predicates, rows_of_object(index, terms[O]), terms[P]),
                      index->ops_subjects, NULL, NULL);
  return matches_in(rows_of_predicate(index, terms[P]), index->pso_subjects, NULL,
                    index->pso_objects);
}

bool gp_store_is_primary(const gp_store *store, uint32_t part, const uint32_t terms[3]) {
  if (part >= store->folder.part_count)
    return false;
  const gp_store_part *at = &store->parts[part];
  if (at->index.header.primaries == at->index.header.triples)
    return true;
  /* As in gp_primary_part(): the subject's owner has it, or after a reverse hop the object's. */
  const gp_stated_guarantee *guarantee = &store->folder.guarantee;
  if (guarantee->has_owners) {
    const bool owns_subject = gp_store_owner(store, terms[S]) == part;
    if (guarantee->around.hops[0] != GP_REVERSE ||
        owns_subject == (gp_store_owner(store, terms[O]) == part))
      return owns_subject;
  }
  const gp_run run = rows_in_spo(at, terms);
  return run.begin < run.end && (at->view.triple_flags[run.begin] & GP_TRIPLE_PRIMARY);
}
