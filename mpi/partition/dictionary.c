/* A term first occurs on the lowest rank that has it. The hash of its text picks a rank to judge
 * which that is. Each rank then numbers the terms that are first there, and tells those who ask. */
#include "mpi/partition/dictionary.h"

#include "host/containers/term_set.h"
#include "io/file/checksum.h"
#include "mpi/exchange.h"
#include "mpi/partition/inquiry.h"

/* The terms are judged in passes, so that a judge holds little text at once. */
enum { PASSES = 8, HASH_SEED = 1 };

/* A term as one rank numbers it. */
typedef struct {
  uint32_t rank, term;
} copy;

typedef struct {
  copy claimant;
  uint32_t entry;
} claim;

typedef struct {
  uint32_t term;
  copy first;
} verdict;

typedef struct {
  gpart_context *ctx;
  const gp_terms *terms;
  uint32_t *ids;
  copy *firsts; /* of each own term */

  gp_term_set judged; /* an entry's value is its claim from the lowest rank */
  claim *claims;
  size_t claim_count, claim_capacity;
} numbering;

/* A claim travels as this, and then the text. */
typedef struct {
  uint64_t length, term;
} heading;

static void hear_claims(void *self, uint32_t sender, gp_text records) {
  numbering *n = self;
  for (heading head; records.length > 0; records = gp_text_after(records, head.length)) {
    memcpy(&head, records.bytes, sizeof head);
    records = gp_text_after(records, sizeof head);
    const uint32_t known = n->judged.count;
    const uint32_t entry = gp_term_set_add(&n->judged, (gp_text){records.bytes, head.length});
    if (n->claim_count == GP_NONE)
      gp_fail(n->ctx, GPART_NO_RESOURCE, "a rank has too many terms to compare; use more ranks");
    if (n->ctx->status != GPART_OK || !gp_reserve(n->ctx, (void *)&n->claims, &n->claim_capacity,
                                                  n->claim_count + 1, sizeof *n->claims))
      return;
    uint32_t *lowest = &n->judged.entries[entry].value;
    if (entry == known || sender < n->claims[*lowest].claimant.rank)
      *lowest = (uint32_t)n->claim_count;
    n->claims[n->claim_count++] = (claim){{sender, (uint32_t)head.term}, entry};
  }
}

static void send_claims(numbering *n, uint32_t pass) {
  gp_exchange exchange = gp_exchange_begin(n->ctx, hear_claims, n);
  for (uint32_t term = 0; term < n->terms->count && n->ctx->status == GPART_OK; term++) {
    if (n->ids[term] % PASSES != pass)
      continue;
    const uint32_t judge = n->ids[term] / PASSES % n->ctx->ranks->count;
    const gp_text text = gp_term_text(n->terms, term);
    gp_exchange_add(&exchange, judge, &(heading){text.length, term}, sizeof(heading));
    gp_exchange_send(&exchange, judge, text.bytes, text.length);
  }
  gp_exchange_end(&exchange);
}

static void hear_verdicts(void *self, uint32_t sender, gp_text records) {
  (void)sender;
  const numbering *n = self;
  const verdict *verdicts = (const void *)records.bytes;
  for (size_t i = 0; i < records.length / sizeof *verdicts; i++)
    n->firsts[verdicts[i].term] = verdicts[i].first;
}

static void send_verdicts(numbering *n) {
  gp_exchange exchange = gp_exchange_begin(n->ctx, hear_verdicts, n);
  for (size_t i = 0; i < n->claim_count && n->ctx->status == GPART_OK; i++) {
    const copy claimant = n->claims[i].claimant;
    const copy first = n->claims[n->judged.entries[n->claims[i].entry].value].claimant;
    if (claimant.rank != first.rank)
      gp_exchange_send(&exchange, claimant.rank, &(verdict){claimant.term, first}, sizeof(verdict));
  }
  gp_exchange_end(&exchange);
  gp_term_set_clear(&n->judged);
  n->claim_count = 0;
}

/* Meanwhile `ids` holds the hashes. */
static void find_firsts(numbering *n) {
  for (uint32_t term = 0; term < n->terms->count; term++) {
    const gp_text text = gp_term_text(n->terms, term);
    n->ids[term] = (uint32_t)gp_checksum_bytes(text.bytes, text.length, HASH_SEED);
    n->firsts[term] = (copy){n->ctx->ranks->rank, term};
  }
  for (uint32_t pass = 0; pass < PASSES && !gp_progress(n->ctx, pass, PASSES); pass++) {
    send_claims(n, pass);
    send_verdicts(n);
  }
  gp_term_set_free(&n->judged);
  gp_free(n->ctx, n->claims);
}

static bool is_first_here(const numbering *n, uint32_t term) {
  return n->firsts[term].rank == n->ctx->ranks->rank;
}

static gpart_status number_own(numbering *n, uint64_t *total) {
  *total = 0;
  for (uint32_t term = 0; term < n->terms->count; term++)
    *total += is_first_here(n, term);
  uint64_t next = gp_sum_before(n->ctx, *total);
  if (!gp_sum(n->ctx, total, 1) && *total >= GP_NONE)
    gp_fail(n->ctx, GPART_BAD_INPUT, "the input has more terms than 32-bit ids can number");
  for (uint32_t term = 0; term < n->terms->count; term++)
    if (is_first_here(n, term))
      n->ids[term] = (uint32_t)next++;
  return gp_status(n->ctx);
}

static uint32_t pose(void *self, gp_question *question) {
  const numbering *n = self;
  question->key = n->firsts[question->item].term;
  return is_first_here(n, question->item) ? GP_NONE : n->firsts[question->item].rank;
}

static void answer(void *self, gp_question *question) {
  question->value = ((const numbering *)self)->ids[question->key];
}

static void learn(void *self, const gp_question *answered) {
  ((const numbering *)self)->ids[answered->item] = (uint32_t)answered->value;
}

gpart_status gp_number_terms(gpart_context *ctx, gp_graph *share, uint64_t *total) {
  const uint32_t count = share->terms.count;
  share->ids = gp_alloc(ctx, count, sizeof *share->ids);
  numbering n = {ctx, &share->terms, share->ids, gp_alloc(ctx, count, sizeof(copy)),
                 .judged.text.ctx = ctx};
  if (!gp_status(ctx))
    find_firsts(&n);
  if (!gp_status(ctx) && !number_own(&n, total))
    gp_inquire(ctx, &(gp_inquiry){&n, pose, answer, learn}, count);
  gp_free(ctx, n.firsts);
  return gp_status(ctx);
}
