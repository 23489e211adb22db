#include "query/values/aggregates.h"

#include "query/values/operators.h"

_Static_assert(offsetof(gp_decimal, scale) + sizeof(int) <= sizeof((gp_subtotal){0}.sum),
               "a subtotal must hold a decimal");

size_t gp_subtotal_words(gp_aggregate_kind kind) {
  const size_t bytes = kind == GP_COUNT                   ? offsetof(gp_subtotal, term)
                       : kind == GP_SUM || kind == GP_AVG ? sizeof(gp_subtotal)
                                                          : offsetof(gp_subtotal, sum);
  return bytes / sizeof(uint64_t);
}

static gp_value sum_of(const gp_subtotal *subtotal) {
  gp_value sum = gp_integer_value(0);
  if (subtotal->count > 0) {
    sum.kind = subtotal->kind;
    memcpy(&sum.exact, subtotal->sum, sizeof subtotal->sum);
  }
  return sum;
}

static void add_to_sum(gp_aggregator *a, gp_subtotal *subtotal, uint32_t term) {
  const gp_value before = sum_of(subtotal), value = gp_value_of_term(&a->scratch, a->terms, term);
  const gp_value after = gp_arithmetic(GP_FN_ADD, &before, &value);
  subtotal->kind = after.kind;
  memcpy(subtotal->sum, &after.exact, sizeof subtotal->sum);
}

/* Equal values go by their spellings, so that the order of the rows does not matter. */
static bool precedes(gp_aggregator *a, uint32_t first, uint32_t second) {
  if (first == second)
    return false;
  const gp_value x = gp_value_of_term(&a->scratch, a->terms, first);
  const gp_value y = gp_value_of_term(&a->scratch, a->terms, second);
  const int order = gp_value_order(&x, &y);
  if (order != 0 || x.kind == GP_VALUE_ERROR)
    return order < 0;
  const gp_text p = gp_query_text(a->terms, first), q = gp_query_text(a->terms, second);
  return p.length != q.length ? p.length < q.length : memcmp(p.bytes, q.bytes, p.length) < 0;
}

void gp_subtotal_add(gp_aggregator *a, gp_aggregate_kind kind, gp_subtotal *subtotal,
                     uint32_t term) {
  if (kind == GP_COUNT || kind == GP_SAMPLE) {
    if (term != GP_NONE && subtotal->count++ == 0 && kind == GP_SAMPLE)
      subtotal->term = term;
    return;
  }
  if (kind == GP_SUM || kind == GP_AVG)
    add_to_sum(a, subtotal, term);
  else if (subtotal->count == 0 ||
           (kind == GP_MIN ? precedes(a, term, subtotal->term) : precedes(a, subtotal->term, term)))
    subtotal->term = term;
  subtotal->count++;
  gp_scratch_release(&a->scratch, (gp_scratch_mark){0});
}

static uint32_t intern(gp_aggregator *a, gp_value value) {
  const uint32_t term = gp_term_of_value(&a->scratch, a->terms, &a->spelling, &value);
  gp_scratch_release(&a->scratch, (gp_scratch_mark){0});
  return term;
}

static uint32_t term_of_count(gp_aggregator *a, uint64_t count) {
  if (count >= GP_CACHED_COUNTS)
    return intern(a, gp_integer_value(count));
  if (a->counts[count] == 0)
    a->counts[count] = intern(a, gp_integer_value(count)) + 1;
  return a->counts[count] - 1;
}

uint32_t gp_subtotal_result(gp_aggregator *a, gp_aggregate_kind kind, const gp_subtotal *subtotal) {
  if (kind == GP_COUNT)
    return term_of_count(a, subtotal->count);
  if (kind != GP_SUM && kind != GP_AVG)
    return subtotal->count ? subtotal->term : GP_NONE;
  const gp_value sum = sum_of(subtotal), count = gp_integer_value(subtotal->count);
  return intern(a, kind == GP_AVG && subtotal->count ? gp_arithmetic(GP_FN_DIVIDE, &sum, &count)
                                                     : sum);
}

/* The specification defines it by CONCAT, so anything but a string is an error. */
static uint32_t concatenate(gp_aggregator *a, gp_text separator, const uint32_t *terms,
                            size_t count) {
  gp_buffer *out = &a->spelling;
  out->length = 0;
  for (size_t i = 0; i < count; i++) {
    const gp_value value = gp_value_of_term(&a->scratch, a->terms, terms[i]);
    const bool added = gp_value_is_string(&value) &&
                       gp_buffer_add(out, separator.bytes, i ? separator.length : 0) &&
                       gp_buffer_add(out, value.text.bytes, value.text.length);
    gp_scratch_release(&a->scratch, (gp_scratch_mark){0});
    if (!added)
      return GP_NONE;
    if (count == 1 && value.kind == GP_VALUE_STRING)
      return terms[0];
  }
  return intern(a,
                gp_text_value(GP_VALUE_STRING, gp_scratch_copy(&a->scratch, gp_buffer_text(out))));
}

uint32_t gp_aggregate_terms(gp_aggregator *a, const gp_aggregate *aggregate, const uint32_t *terms,
                            size_t count) {
  if (aggregate->kind == GP_GROUP_CONCAT)
    return concatenate(a, aggregate->separator, terms, count);
  gp_subtotal subtotal = {0};
  for (size_t i = 0; i < count; i++)
    gp_subtotal_add(a, aggregate->kind, &subtotal, terms[i]);
  return gp_subtotal_result(a, aggregate->kind, &subtotal);
}
