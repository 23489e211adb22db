#include "io/rdf/statements/merge.h"

#include "host/runtime/threads.h"

/* The dictionary gives a set to one thread, and needs memory for all the terms of a round. */
enum { SET_TERMS = 2048, ROUND_TERMS_PER_THREAD = 32 * SET_TERMS, BLOCK_STATEMENTS = 1 << 14 };

gpart_status gp_seal(gp_statements *statements, gp_sealed *sealed) {
  gpart_context *ctx = statements->dictionary.ctx;
  *sealed = (gp_sealed){.statements = *statements};
  *statements = (gp_statements){.dictionary.ctx = ctx};
  if (gp_status(ctx))
    return gp_status(ctx);
  const gp_terms *terms = &sealed->statements.dictionary.terms;
  sealed->terms = gp_dictionary_entries(&sealed->statements.dictionary);
  for (uint32_t term = 0; term < terms->count && !sealed->has_blank_nodes; term++)
    sealed->has_blank_nodes = terms->text[terms->offsets[term]] == '_';
  return gp_status(ctx);
}

void gp_sealed_free(gpart_context *ctx, gp_sealed *sealed) {
  sealed->statements.dictionary.ctx = ctx;
  gp_statements_free(&sealed->statements);
  gp_free(ctx, sealed->terms);
  *sealed = (gp_sealed){0};
}

static size_t pieces(size_t count, size_t each) {
  return (count + each - 1) / each;
}

static size_t at_most(size_t count, size_t limit) {
  return count < limit ? count : limit;
}

/* Leaves each term's new id in its entry's value. The sets are views, which own nothing. */
static gpart_status number_terms(gp_dictionary *dictionary, const gp_sealed *parts, size_t count) {
  gpart_context *ctx = dictionary->ctx;
  size_t most = 0;
  for (size_t p = 0; p < count; p++)
    most += pieces(parts[p].statements.dictionary.terms.count, SET_TERMS);
  gp_scope scope = {.ctx = ctx};
  gp_term_set *views = gp_scope_alloc(&scope, most, sizeof *views);
  gp_term_set **sets = gp_scope_alloc(&scope, most, sizeof(gp_term_set *));
  size_t set_count = 0, round_terms = 0;
  for (size_t p = 0; p < count; p++) {
    const gp_terms *terms = &parts[p].statements.dictionary.terms;
    for (size_t first = 0; first < terms->count && !gp_status(ctx); first += SET_TERMS) {
      gp_term_set *view = sets[set_count] = &views[set_count];
      *view = (gp_term_set){.text.bytes = terms->text,
                            .entries = parts[p].terms + first,
                            .count = (uint32_t)at_most(terms->count - first, SET_TERMS)};
      set_count++;
      round_terms += view->count;
      if (round_terms >= (size_t)ctx->threads * ROUND_TERMS_PER_THREAD) {
        gp_dictionary_add(dictionary, sets, set_count);
        set_count = round_terms = 0;
      }
    }
  }
  if (set_count > 0 && !gp_status(ctx))
    gp_dictionary_add(dictionary, sets, set_count);
  return gp_scope_close(&scope);
}

/* Some statements of one part, and their place among all. */
typedef struct {
  const gp_sealed *part;
  size_t first, place;
} block;

static void translate(gp_statements *s, block b) {
  const gp_statements *from = &b.part->statements;
  const gp_term_entry *terms = b.part->terms;
  const size_t count = at_most(from->count - b.first, BLOCK_STATEMENTS);
  for (size_t i = 0; i < count; i++) {
    const gp_row_entry t = from->triples[b.first + i];
    s->triples[b.place + i] =
        (gp_row_entry){terms[t.row].value, terms[t.major].value, terms[t.minor].value};
    const uint32_t graph = from->graphs ? from->graphs[b.first + i] : GP_NONE;
    if (s->graphs)
      s->graphs[b.place + i] = graph == GP_NONE ? GP_NONE : terms[graph].value;
  }
}

static gpart_status copy_statements(gp_statements *s, const gp_sealed *parts, size_t count) {
  gpart_context *ctx = s->dictionary.ctx;
  size_t block_count = 0;
  bool graphs = s->graphs != NULL;
  for (size_t p = 0; p < count; p++) {
    block_count += pieces(parts[p].statements.count, BLOCK_STATEMENTS);
    graphs |= parts[p].statements.graphs != NULL;
  }
  block *blocks = gp_alloc(ctx, block_count, sizeof *blocks);
  size_t total = s->count;
  for (size_t p = 0, b = 0; blocks && p < count; total += parts[p++].statements.count)
    for (size_t first = 0; first < parts[p].statements.count; first += BLOCK_STATEMENTS)
      blocks[b++] = (block){&parts[p], first, total + first};
  if (blocks && gp_statements_reserve(s, total, graphs)) {
#pragma omp parallel for num_threads(gp_threads_for(ctx, total - s->count)) schedule(dynamic)
    for (size_t b = 0; b < block_count; b++)
      translate(s, blocks[b]);
    s->count = total;
  }
  gp_free(ctx, blocks);
  return gp_status(ctx);
}

gpart_status gp_statements_merge(gp_statements *statements, gp_sealed *parts, size_t count) {
  gpart_context *ctx = statements->dictionary.ctx;
  if (!gp_status(ctx) && !number_terms(&statements->dictionary, parts, count))
    copy_statements(statements, parts, count);
  statements->skipped_text.ctx = ctx;
  for (size_t p = 0; p < count; p++) {
    const gp_statements *from = &parts[p].statements;
    statements->skipped += from->skipped;
    if (from->skipped > 0)
      gp_buffer_add(&statements->skipped_text, from->skipped_text.bytes, from->skipped_text.length);
  }
#pragma omp parallel for num_threads(ctx->threads) schedule(dynamic)
  for (size_t p = 0; p < count; p++)
    gp_sealed_free(ctx, &parts[p]);
  return gp_status(ctx);
}
