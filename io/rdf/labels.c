#include "io/rdf/labels.h"

#include "host/containers/prefix_sum.h"
#include "host/runtime/threads.h"
#include "io/file/checksum.h"

#include <inttypes.h>

void gp_label_document(gp_document *document, uint64_t number, const gp_read_options *options) {
  if (options->keep_blank_labels)
    snprintf(document->label_prefix, sizeof document->label_prefix, "_:");
  else
    snprintf(document->label_prefix, sizeof document->label_prefix, "_:f%" PRIu64 "_",
             options->shared_blank_nodes ? 0 : number);
  snprintf(document->anonymous_prefix, sizeof document->anonymous_prefix, "_:f%" PRIu64 "-",
           number);
}

/* Returns how many of these terms are labelled blank nodes, and writes them if there is room. */
static uint64_t list_range(const gp_terms *terms, uint64_t range, uint64_t ranges, gp_label *out) {
  const uint64_t end = gp_range_begin(terms->count, range + 1, ranges);
  uint64_t count = 0;
  for (uint64_t term = gp_range_begin(terms->count, range, ranges); term < end; term++) {
    const gp_text text = gp_term_text(terms, (uint32_t)term);
    if (text.bytes[0] != '_')
      continue;
    uint64_t document = 0;
    size_t at = strlen("_:f");
    for (; text.bytes[at] != '_' && text.bytes[at] != '-'; at++)
      document = document * 10 + (uint64_t)(text.bytes[at] - '0');
    if (text.bytes[at] == '_' && out)
      out[count] = (gp_label){gp_checksum_bytes(text.bytes + at, text.length - at, 0), document};
    count += text.bytes[at] == '_';
  }
  return count;
}

gp_label *gp_list_labels(gpart_context *ctx, const gp_terms *terms, const gp_read_options *options,
                         size_t *count) {
  *count = 0;
  if (options->keep_blank_labels || options->shared_blank_nodes || gp_status(ctx))
    return NULL;
  const size_t ranges = (size_t)gp_threads_for(ctx, terms->count);
  uint64_t begins[GP_MAX_THREADS];
#pragma omp parallel for num_threads((int)ranges)
  for (size_t range = 0; range < ranges; range++)
    begins[range] = list_range(terms, range, ranges, NULL);
  const uint64_t total = gp_prefix_sum(ctx, begins, ranges);
  gp_label *labels = total > 0 ? gp_alloc(ctx, total, sizeof *labels) : NULL;
  if (!labels)
    return NULL;
#pragma omp parallel for num_threads((int)ranges)
  for (size_t range = 0; range < ranges; range++)
    list_range(terms, range, ranges, labels + begins[range]);
  *count = total;
  return labels;
}

/* Enters a label in the table, and returns the first that was entered with its hash. */
static const gp_label *enter(const gp_label *_Atomic *slots, size_t size, const gp_label *label) {
  for (size_t at = label->hash % size;; at = at + 1 < size ? at + 1 : 0) {
    const gp_label *seen = NULL;
    if (atomic_compare_exchange_strong(&slots[at], &seen, label))
      return label;
    if (seen->hash == label->hash)
      return seen;
  }
}

bool gp_any_label_recurs(gpart_context *ctx, const gp_label *labels, size_t count) {
  const size_t size = 2 * count + 1;
  const gp_label *_Atomic *slots =
      count > 1 ? (const gp_label *_Atomic *)gp_alloc_zeroed(ctx, size, sizeof(void *)) : NULL;
  if (!slots)
    return false;
  bool recurs = false;
#pragma omp parallel for num_threads(gp_threads_for(ctx, count)) reduction(|| : recurs)
  for (size_t i = 0; i < count; i++)
    recurs = recurs || enter(slots, size, &labels[i])->document != labels[i].document;
  gp_free(ctx, (void *)slots);
  return recurs;
}

void gp_note_recurring_labels(gpart_context *ctx) {
  gp_note(ctx, "a blank node label occurs in several files, and names another node in each; if "
               "the files are pieces of one dump, give --shared-blank-nodes");
}
