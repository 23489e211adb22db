/* Two stable counting sorts turn the part's order SPO into PSO, and that into OPS. */
#include "query/store/index.h"

uint64_t gp_part_index_place(gp_part_index *index, void *block) {
  const gp_part_header *header = &index->header;
  const struct {
    uint32_t **array;
    uint64_t count;
  } arrays[] = {{&index->predicate_ids, header->predicates},
                {&index->predicate_starts, header->predicates + 1ULL},
                {&index->subject_starts, header->by_subject.count + 1ULL},
                {&index->object_starts, header->by_object.count + 1ULL},
                {&index->pso_subjects, header->triples},
                {&index->pso_objects, header->triples},
                {&index->ops_objects, header->triples},
                {&index->ops_predicates, header->triples},
                {&index->ops_subjects, header->triples}};
  uint64_t words = 0;
  for (size_t a = 0; a < sizeof arrays / sizeof *arrays; a++) {
    *arrays[a].array = block ? (uint32_t *)block + words : NULL;
    words += arrays[a].count;
  }
  return (words + words % 2) * sizeof(uint32_t);
}

uint64_t gp_part_index_cost(const gp_part_view *view) {
  return 28 * view->triple_count + 20ULL * view->terms.count;
}

typedef struct {
  const gp_part_view *view;
  gp_part_index *index;
  gp_radix by_id;
  uint32_t *id_starts;
  /* For each term of the part: first how often it is a predicate or an object, and then its next
   * row in PSO or OPS. */
  uint32_t *as_predicate, *as_object;
  gp_predicate_entry *entries;
} builder;

static uint32_t local_of(const builder *b, uint32_t id) {
  const gp_run bucket = gp_radix_bucket(b->by_id, b->id_starts, b->view->terms.count, id);
  return (uint32_t)gp_lower_bound(b->view->term_ids, bucket, id);
}

static void measure(const builder *b) {
  const gp_part_view *view = b->view;
  gp_part_header *header = &b->index->header;
  const uint32_t rows = (uint32_t)view->triple_count;
  uint32_t least = GP_NONE, greatest = 0;
  *header = (gp_part_header){.triples = rows};
  for (uint32_t row = 0; row < rows; row++) {
    const uint32_t object = view->objects[row];
    header->predicates += b->as_predicate[local_of(b, view->predicates[row])]++ == 0;
    header->primaries += (view->triple_flags[row] & GP_TRIPLE_PRIMARY) != 0;
    b->as_object[local_of(b, object)]++;
    least = object < least ? object : least;
    greatest = object > greatest ? object : greatest;
  }
  if (rows > 0) {
    header->by_subject = gp_radix_for(view->subjects[0], view->subjects[rows - 1], rows);
    header->by_object = gp_radix_for(least, greatest, rows);
  }
}

static void sort_by_predicate(const builder *b) {
  const gp_part_view *view = b->view;
  const gp_part_index *index = b->index;
  uint32_t p = 0, start = 0;
  for (uint32_t term = 0; term < view->terms.count; term++) {
    const uint32_t count = b->as_predicate[term];
    if (count == 0)
      continue;
    b->entries[p] = (gp_predicate_entry){view->term_ids[term], {.triples = count}};
    index->predicate_ids[p] = view->term_ids[term];
    index->predicate_starts[p++] = b->as_predicate[term] = start;
    start += count;
  }
  index->predicate_starts[p] = start;
  b->entries[p] = (gp_predicate_entry){GP_NONE, {.triples = start}};
  for (uint32_t row = 0; row < index->header.triples; row++) {
    const uint32_t to = b->as_predicate[local_of(b, view->predicates[row])]++;
    index->pso_subjects[to] = view->subjects[row];
    index->pso_objects[to] = view->objects[row];
    b->entries[p].counts.subjects += row == 0 || view->subjects[row] != view->subjects[row - 1];
  }
}

static void sort_by_object(const builder *b) {
  const gp_part_index *index = b->index;
  for (uint32_t term = 0, row = 0; term < b->view->terms.count; term++) {
    const uint32_t end = row + b->as_object[term];
    for (b->as_object[term] = row; row < end; row++)
      index->ops_objects[row] = b->view->term_ids[term];
  }
  for (uint32_t p = 0; p < index->header.predicates; p++) {
    const uint32_t begin = index->predicate_starts[p], end = index->predicate_starts[p + 1];
    for (uint32_t row = begin; row < end; row++) {
      const uint32_t to = b->as_object[local_of(b, index->pso_objects[row])]++;
      index->ops_predicates[to] = index->predicate_ids[p];
      index->ops_subjects[to] = index->pso_subjects[row];
      b->entries[p].counts.subjects +=
          row == begin || index->pso_subjects[row] != index->pso_subjects[row - 1];
    }
  }
}

static void count_objects(const builder *b) {
  const gp_part_index *index = b->index;
  const gp_run predicates = {0, index->header.predicates};
  gp_predicate_counts *all = &b->entries[predicates.end].counts;
  for (uint32_t term = 0, row = 0; term < b->view->terms.count; term++) {
    const uint32_t begin = row, end = b->as_object[term];
    const bool literal = gp_term_is_literal(&b->view->terms, term);
    all->objects += begin < end;
    all->literals += literal ? end - begin : 0;
    for (gp_predicate_counts *counts = NULL; row < end; row++) {
      const uint32_t predicate = index->ops_predicates[row];
      if (!counts || predicate != index->ops_predicates[row - 1]) {
        counts = &b->entries[gp_lower_bound(index->predicate_ids, predicates, predicate)].counts;
        counts->objects++;
      }
      counts->literals += literal;
    }
  }
}

static void *build(gpart_context *ctx, builder *b, gp_predicate_list *counts) {
  gp_part_index *index = b->index;
  gp_radix_fill(b->by_id, b->view->term_ids, b->view->terms.count, b->id_starts);
  measure(b);
  void *block = gp_alloc_zeroed(ctx, gp_part_index_place(index, NULL), 1);
  counts->count = index->header.predicates + 1ULL;
  counts->entries = b->entries = gp_alloc(ctx, counts->count, sizeof *b->entries);
  if (!block || !b->entries) {
    gp_free(ctx, block);
    return NULL;
  }
  gp_part_index_place(index, block);
  sort_by_predicate(b);
  sort_by_object(b);
  count_objects(b);
  const gp_part_header *header = &index->header;
  gp_radix_fill(header->by_subject, b->view->subjects, header->triples, index->subject_starts);
  gp_radix_fill(header->by_object, index->ops_objects, header->triples, index->object_starts);
  return block;
}

void *gp_part_index_build(gpart_context *ctx, gp_store_part *part, gp_predicate_list *counts) {
  const gp_part_view *view = &part->view;
  if (view->triple_count >= UINT32_MAX) {
    gp_fail(ctx, GPART_BAD_INPUT,
            "part %u has more triples than the %u that a query can index; partition with a "
            "larger -k",
            view->index, UINT32_MAX - 1);
    return NULL;
  }
  const uint32_t terms = view->terms.count;
  gp_scope scope = {.ctx = ctx};
  builder b = {view, &part->index, .as_predicate = gp_scope_zeroed(&scope, terms, sizeof(uint32_t)),
               .as_object = gp_scope_zeroed(&scope, terms, sizeof(uint32_t))};
  if (terms > 0)
    b.by_id = gp_radix_for(view->term_ids[0], view->term_ids[terms - 1],
                           terms < UINT32_MAX / 3 ? 3 * terms : terms);
  b.id_starts = gp_scope_alloc(&scope, b.by_id.count + 1ULL, sizeof(uint32_t));
  void *block = gp_status(ctx) ? NULL : build(ctx, &b, counts);
  gp_scope_close(&scope);
  return block;
}
