#include "mpi/partition/seams.h"

#include "mpi/collective.h"

#include <inttypes.h>

typedef struct {
  uint64_t document, begin;
  gp_seam seam;
} record;

static void add_renumbered(gp_buffer *out, gp_text term, size_t prefix, uint64_t before) {
  uint64_t number = 0;
  for (size_t i = prefix; i < term.length; i++)
    number = number * 10 + (uint64_t)(term.bytes[i] - '0');
  char digits[24];
  snprintf(digits, sizeof digits, "%" PRIu64, before + number);
  gp_buffer_add(out, term.bytes, prefix);
  gp_buffer_add_string(out, digits);
}

static void renumber(gpart_context *ctx, gp_terms *terms, const char *prefix, uint64_t before) {
  gp_buffer text = {.ctx = ctx};
  uint64_t *offsets = gp_alloc_zeroed(ctx, (size_t)terms->count + 1, sizeof *offsets);
  for (uint32_t term = 0; offsets && term < terms->count; term++) {
    const gp_text old = gp_term_text(terms, term);
    if (gp_text_starts_with(old, prefix))
      add_renumbered(&text, old, strlen(prefix), before);
    else
      gp_buffer_add(&text, old.bytes, old.length);
    offsets[term + 1] = text.length;
  }
  const gp_terms renumbered = {terms->count, offsets, text.bytes};
  const bool whole = !gp_status(ctx);
  const gp_terms spare = whole ? *terms : renumbered;
  *terms = whole ? renumbered : *terms;
  gp_free(ctx, spare.offsets);
  gp_free(ctx, spare.text);
}

bool gp_join_seams(gpart_context *ctx, const gp_portions *portions, gp_graph *share) {
  gp_buffer all = {.ctx = ctx};
  for (const gp_portion *p = portions->items; p < portions->items + portions->count; p++)
    if (p->seam.is_turtle)
      gp_buffer_add(&all, (const char *)&(record){p->documents_before, p->begin, p->seam},
                    sizeof(record));
  const size_t count = gp_concatenate(&all) ? 0 : all.length / sizeof(record);
  const record *records = (const void *)all.bytes;
  const gp_portion *first = portions->count > 0 ? portions->items : NULL;
  bool joined = true;
  uint64_t before = 0;
  for (size_t i = 1; i < count; i++) {
    if (records[i].document != records[i - 1].document)
      continue;
    joined &= records[i].seam.directives_before == records[i - 1].seam.directives_after;
    if (first && records[i].document == first->documents_before && records[i].begin <= first->begin)
      before += records[i - 1].seam.anonymous_count;
  }
  gp_buffer_free(&all);
  if (joined && before > 0 && first->seam.anonymous_count > 0)
    renumber(ctx, &share->terms, first->seam.anonymous_prefix, before);
  return joined;
}
