/* A term's id and length go first, so that its text can then go straight to its place. */
#include "mpi/partition/redistribute.h"

#include "host/containers/sort.h"
#include "io/folder/write/used_terms.h"
#include "mpi/exchange.h"

enum { MOST_TERM_BYTES = INT32_MAX };

typedef void term_sender(gp_exchange *exchange, uint32_t rank, uint32_t id, gp_text text,
                         bool named);

/* Each rank starts with a parcel of its own, so that none is sent to by all at once. */
static uint32_t nth_rank(const gpart_context *ctx, uint32_t nth) {
  return (ctx->ranks->rank + nth) % ctx->ranks->count;
}

/* Sends each term of a parcel once. The named ones ascend. */
static void send_hand(const gp_graph *graph, const gp_parcel *parcel, gp_used_terms *used,
                      gp_exchange *exchange, uint32_t rank, term_sender *send) {
  gp_triple_batch batch;
  for (gp_walk walk = {.runs.set = parcel->triples};
       parcel->triples && gp_walk_next(&walk, graph, &batch);)
    gp_used_terms_add_batch(used, graph, &batch);
  gp_used_terms_add(used, parcel->named, parcel->named_count);
  uint32_t terms[GP_BATCH], next_named = 0;
  for (uint32_t count; !gp_status(exchange->ctx) && (count = gp_used_terms_take(used, terms));) {
    for (uint32_t i = 0; i < count; i++) {
      const bool named = next_named < parcel->named_count && parcel->named[next_named] == terms[i];
      next_named += named;
      send(exchange, rank, graph->ids[terms[i]], gp_term_text(&graph->terms, terms[i]), named);
    }
  }
}

static void send_hands(const gp_redistribution *move, term_sender *send, gp_receiver *receive,
                       void *self) {
  gpart_context *ctx = move->scope.ctx;
  gp_scope scope = {.ctx = ctx};
  gp_used_terms used;
  gp_used_terms_init(&scope, move->from->terms.count, &used);
  gp_exchange exchange = gp_exchange_begin(ctx, receive, self);
  for (uint32_t nth = 0; nth < ctx->ranks->count && !gp_status(ctx); nth++)
    send_hand(move->from, &move->parcels[nth_rank(ctx, nth)], &used, &exchange, nth_rank(ctx, nth),
              send);
  gp_exchange_end(&exchange);
  gp_scope_close(&scope);
}

/* As a key, by which a term's notices sort together, the named one last. */
static void send_notice(gp_exchange *exchange, uint32_t rank, uint32_t id, gp_text text,
                        bool named) {
  if (text.length > MOST_TERM_BYTES)
    gp_fail(exchange->ctx, GPART_BAD_INPUT, "a term is longer than 2 GiB");
  const uint64_t key = (uint64_t)id << 32 | (text.length & MOST_TERM_BYTES) << 1 | named;
  gp_exchange_send(exchange, rank, &key, sizeof key);
}

static void keep_notices(void *self, uint32_t sender, gp_text records) {
  (void)sender;
  gp_buffer_add(self, records.bytes, records.length);
}

static void make_room(gp_redistribution *move, uint64_t *keys, size_t key_count) {
  gpart_context *ctx = move->scope.ctx;
  gp_terms *terms = &move->statements.dictionary.terms;
  key_count = gp_sort_distinct(keys, key_count);
  move->ids = gp_alloc(ctx, key_count, sizeof *move->ids);
  move->named = gp_scope_alloc(&move->scope, key_count, sizeof *move->named);
  terms->offsets = gp_alloc_zeroed(ctx, key_count + 1, sizeof *terms->offsets);
  if (gp_status(ctx))
    return;
  for (size_t i = 0; i < key_count; i++) {
    if (i + 1 < key_count && keys[i + 1] >> 32 == keys[i] >> 32)
      continue;
    const uint32_t term = terms->count++;
    move->ids[term] = (uint32_t)(keys[i] >> 32);
    move->named[term] = keys[i] & 1U;
    terms->offsets[term + 1] = terms->offsets[term] + ((uint32_t)keys[i] >> 1);
  }
  terms->text = gp_alloc(ctx, terms->offsets[terms->count], 1);
  move->index = gp_id_index_new(&move->scope, move->ids, terms->count);
}

static void send_text(gp_exchange *exchange, uint32_t rank, uint32_t id, gp_text text, bool named) {
  (void)named;
  gp_exchange_add(exchange, rank, &id, sizeof id);
  gp_exchange_send(exchange, rank, text.bytes, text.length);
}

typedef struct {
  const gp_id_index *index;
  const gp_terms *terms;
} text_places;

static void place_texts(void *self, uint32_t sender, gp_text records) {
  (void)sender;
  const text_places *places = self;
  const gp_terms *terms = places->terms;
  while (records.length > 0) {
    uint32_t id = 0;
    memcpy(&id, records.bytes, sizeof id);
    const uint32_t term = gp_id_index_find(places->index, id);
    const size_t length = gp_term_text(terms, term).length;
    memcpy(terms->text + terms->offsets[term], records.bytes + sizeof id, length);
    records = gp_text_after(records, sizeof id + length);
  }
}

gpart_status gp_redistribute_ids(gp_redistribution *move) {
  gpart_context *ctx = move->scope.ctx;
  move->statements.dictionary.ctx = ctx;
  gp_buffer notices = {.ctx = ctx};
  send_hands(move, send_notice, keep_notices, &notices);
  if (!gp_status(ctx))
    make_room(move, (void *)notices.bytes, notices.length / sizeof(uint64_t));
  gp_buffer_free(&notices);
  return gp_status(ctx);
}

gpart_status gp_redistribute_texts(gp_redistribution *move, const gp_terms *terms) {
  send_hands(move, send_text, place_texts, &(text_places){&move->index, terms});
  return gp_status(move->scope.ctx);
}

static void send_batch(const gp_graph *graph, const gp_triple_batch *batch, gp_exchange *exchange,
                       uint32_t rank) {
  for (uint32_t i = 0; i < batch->count; i++) {
    const gp_run run = gp_batch_memberships(graph, batch, i);
    gp_quad quad = {graph->ids[batch->subjects[i]], graph->ids[batch->predicates[i]],
                    graph->ids[batch->objects[i]], GP_NONE};
    uint64_t m = run.begin;
    do {
      if (m < run.end)
        quad.graph = gp_global_id(graph, graph->memberships[m].name);
      gp_exchange_send(exchange, rank, &quad, sizeof quad);
    } while (++m < run.end);
  }
}

static void keep_statements(void *self, uint32_t sender, gp_text records) {
  (void)sender;
  gp_redistribution *move = self;
  const gp_quad *quads = (const void *)records.bytes;
  for (size_t i = 0; i < records.length / sizeof *quads; i++) {
    const gp_quad local = {gp_id_index_find(&move->index, quads[i].subject),
                           gp_id_index_find(&move->index, quads[i].predicate),
                           gp_id_index_find(&move->index, quads[i].object),
                           gp_id_index_find(&move->index, quads[i].graph)};
    if (!gp_statements_append(&move->statements, local))
      return;
  }
}

gpart_status gp_redistribute_triples(gp_redistribution *move) {
  gpart_context *ctx = move->scope.ctx;
  gp_exchange exchange = gp_exchange_begin(ctx, keep_statements, move);
  gp_triple_batch batch;
  for (uint32_t nth = 0; nth < ctx->ranks->count && !gp_status(ctx); nth++) {
    gp_walk walk = {.runs.set = move->parcels[nth_rank(ctx, nth)].triples};
    while (walk.runs.set && !gp_status(ctx) && gp_walk_next(&walk, move->from, &batch))
      send_batch(move->from, &batch, &exchange, nth_rank(ctx, nth));
  }
  return gp_exchange_end(&exchange);
}

gpart_status gp_redistribute_finish(gp_redistribution *move, gp_graph *graph) {
  *graph = (gp_graph){.ids = move->ids};
  gp_trim_heap();
  if (!gp_status(move->scope.ctx))
    gp_statements_to_graph(&move->statements, graph);
  gp_statements_free(&move->statements);
  return gp_status(move->scope.ctx);
}
