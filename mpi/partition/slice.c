#include "mpi/partition/slice.h"

#include "api/graph.h"
#include "host/runtime/phase.h"
#include "io/rdf/blanks.h"
#include "mpi/collective.h"
#include "mpi/partition/dictionary.h"
#include "mpi/partition/portions.h"
#include "mpi/partition/redistribute.h"
#include "mpi/partition/relay.h"
#include "mpi/partition/seams.h"

/* Terms with near ids tend to share triples, so long blocks need few copies. Many even out the
 * load. */
enum { BLOCKS_PER_RANK = 64 };

static void read_share(gpart_context *ctx, const char *const *inputs, size_t input_count,
                       const gp_read_options *options, gp_graph *share) {
  gp_scope scope = {.ctx = ctx};
  gp_portions portions = {0};
  gp_relay relay;
  gp_relay_begin(ctx, &relay);
  bool seek = true;
  gp_buffer yields = {.ctx = ctx};
  if (!gp_divide_input(&scope, inputs, input_count, options->encoding, &portions))
    gp_read_portions(ctx, portions.items, portions.count, options, &seek, &yields, share);
  if ((gp_most(ctx, !seek) || !gp_join_seams(ctx, &portions, share)) && !gp_status(ctx)) {
    gp_note(ctx, "a rank's stretch of a file depends on what comes before it, so each reads all of "
                 "that file");
    gp_graph_free(ctx, share);
    gp_read_portions(ctx, portions.items, portions.count, options, &(bool){false}, &yields, share);
  }
  gp_relay_end(&relay);
  gp_check_portions(&portions, options, &yields, share);
  gp_buffer_free(&yields);
  gp_scope_close(&scope);
}

/* An attached literal is never a vertex, so it needs no home. */
static bool goes_home(const gp_graph *share, unsigned attach, uint32_t term) {
  return !(attach & GP_ATTACH_LITERALS && gp_term_is_literal(&share->terms, term));
}

/* Each rank's parcel has the terms whose home it is, and their triples. */
static gp_parcel *sort_into_parcels(gp_scope *scope, const gp_graph *share, gp_slicing slicing,
                                    unsigned attach, gp_triple_set *sets) {
  gp_parcel *parcels = gp_scope_zeroed(scope, slicing.rank_count, sizeof *parcels);
  uint32_t **named = gp_scope_alloc(scope, slicing.rank_count, sizeof *named);
  if (gp_status(scope->ctx))
    return NULL;
  for (uint32_t term = 0; term < share->terms.count; term++)
    parcels[gp_home_rank(slicing, share->ids[term])].named_count += goes_home(share, attach, term);
  for (uint32_t rank = 0; rank < slicing.rank_count; rank++) {
    named[rank] = gp_scope_alloc(scope, parcels[rank].named_count, sizeof **named);
    parcels[rank] = (gp_parcel){&sets[rank], named[rank], 0};
  }
  for (uint32_t term = 0; term < share->terms.count && scope->ctx->status == GPART_OK; term++) {
    const uint32_t home = gp_home_rank(slicing, share->ids[term]);
    if (goes_home(share, attach, term))
      named[home][parcels[home].named_count++] = term;
    if (share->offsets[term] < share->offsets[term + 1])
      gp_triple_set_append(scope->ctx, &sets[home], share->offsets[term], share->offsets[term + 1]);
  }
  return parcels;
}

/* Uses the share up. */
static void redistribute_by_subject(gpart_context *ctx, gp_graph *share, gp_slicing slicing,
                                    unsigned attach, gp_graph *slice) {
  gp_redistribution move = {.scope.ctx = ctx, .from = share};
  gp_triple_set *sets = gp_scope_zeroed(&move.scope, slicing.rank_count, sizeof *sets);
  move.parcels = sort_into_parcels(&move.scope, share, slicing, attach, sets);
  gp_redistribute_ids(&move);
  gp_redistribute_texts(&move, &move.statements.dictionary.terms);
  gp_free(ctx, share->terms.text);
  gp_free(ctx, share->terms.offsets);
  share->terms = (gp_terms){.count = share->terms.count};
  gp_redistribute_triples(&move);
  for (uint32_t rank = 0; sets && rank < slicing.rank_count; rank++)
    gp_triple_set_free(ctx, &sets[rank]);
  gp_scope_close(&move.scope);

  const gp_graph read = *share;
  share->skipped_text = (gp_text){0};
  gp_graph_free(ctx, share);
  gp_redistribute_finish(&move, slice);
  slice->slicing = slicing;
  slice->skipped = read.skipped;
  slice->skipped_text = read.skipped_text;
  /* On one rank this may wrap round; the sum over all does not. */
  slice->duplicates = read.triple_count + read.duplicates - slice->triple_count;
}

gpart_status gp_read_slice(gpart_context *ctx, const char *const *inputs, size_t input_count,
                           const gp_settings *settings, gp_graph *slice) {
  gp_graph share = {0};
  uint64_t terms = 0;
  gp_phase_begin(ctx, "read");
  read_share(ctx, inputs, input_count, &settings->read, &share);
  gp_phase_begin(ctx, "dictionary");
  gp_number_terms(ctx, &share, &terms);
  gp_phase_end(ctx);
  const uint32_t ranks = ctx->ranks->count;
  const gp_slicing slicing = {(uint32_t)(terms / ranks / BLOCKS_PER_RANK) + 1, ctx->ranks->rank,
                              ranks};
  gp_phase_begin(ctx, "deal");
  gp_trim_heap();
  redistribute_by_subject(ctx, &share, slicing, settings->partition.attach, slice);
  gp_phase_end(ctx);
  if (!gp_status(ctx) && settings->read.skolemize)
    gp_skolemize(ctx, slice);
  uint64_t counts[] = {slice->triple_count, slice->skipped};
  if (!gp_sum(ctx, counts, 2))
    gp_warn_of_input(ctx, counts[0], counts[1]);
  gp_phase_end(ctx);
  return gp_status(ctx);
}
