#include "mpi/query/shuffle.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { BATCH_ROWS = 4096 };

/* A record is a byte, so that a row without cells has a length, and then the cells. A cell is a
 * number: one of these, or else FIRST_KNOWN plus the place of a term among those spelt in this
 * round. */
enum { UNBOUND, SPELT, FIRST_KNOWN };

static void put_number(gp_exchange *exchange, uint32_t rank, uint64_t number) {
  uint8_t bytes[10];
  size_t length = 0;
  for (; number >= 0x80; number >>= 7)
    bytes[length++] = (uint8_t)(number | 0x80);
  bytes[length++] = (uint8_t)number;
  gp_exchange_add(exchange, rank, bytes, length);
}

static uint64_t take_number(const uint8_t **at) {
  uint64_t number = 0;
  for (unsigned shift = 0;; shift += 7) {
    number |= (uint64_t)(**at & 0x7F) << shift;
    if (*(*at)++ < 0x80)
      return number;
  }
}

/* To its own rank a row goes as it is. */
static void put_row(gp_shuffle *s, uint32_t rank, const uint32_t *row) {
  gpart_context *ctx = s->environment->ctx;
  gp_exchange_add(&s->exchange, rank, "", 1);
  if (rank == ctx->ranks->rank)
    gp_exchange_add(&s->exchange, rank, row, s->arrived.width * sizeof *row);
  for (uint32_t column = 0; rank != ctx->ranks->rank && column < s->arrived.width; column++) {
    const uint64_t known = s->spelt[rank].table.count;
    const uint64_t place =
        row[column] == GP_NONE ? 0 : gp_row_set_add(ctx, &s->spelt[rank], &row[column]);
    put_number(&s->exchange, rank,
               row[column] == GP_NONE ? UNBOUND
               : place == known       ? SPELT
                                      : FIRST_KNOWN + place);
    if (row[column] != GP_NONE && place == known) {
      const gp_text text = gp_query_text(s->environment->terms, row[column]);
      put_number(&s->exchange, rank, text.length);
      gp_exchange_add(&s->exchange, rank, text.bytes, text.length);
    }
  }
}

static uint32_t take_cell(gp_shuffle *s, const uint8_t **at, gp_table *terms) {
  const uint64_t code = take_number(at);
  if (code != SPELT)
    return code == UNBOUND ? GP_NONE : terms->cells[code - FIRST_KNOWN];
  const size_t length = take_number(at);
  const uint32_t term = (s->routing.kind == GP_TO_OUTPUT ? gp_query_passing_term : gp_query_term)(
      s->environment->terms, (gp_text){(const char *)*at, length});
  uint32_t *place = gp_table_grow(s->environment->ctx, terms, 1);
  *at += length;
  return place ? *place = term : GP_NONE;
}

static void deliver(gp_shuffle *s) {
  if (s->arrived.count > 0 && !s->exchange.enough && !gp_status(s->environment->ctx))
    s->exchange.enough = !s->sink.take(s->sink.self, &s->arrived);
  s->arrived.count = 0;
}

static void take_rows(void *self, uint32_t rank, gp_text records) {
  gp_shuffle *s = self;
  gpart_context *ctx = s->environment->ctx;
  const uint32_t width = s->arrived.width;
  gp_table terms = {.width = 1};
  uint32_t *row = NULL;
  for (const uint8_t *at = (const uint8_t *)records.bytes, *end = at + records.length;
       at++ < end && !s->exchange.enough && (row = gp_table_grow(ctx, &s->arrived, 1));) {
    if (rank == ctx->ranks->rank) {
      memcpy(row, at, width * sizeof *row);
      at += width * sizeof *row;
    }
    for (uint32_t column = 0; rank != ctx->ranks->rank && column < width && ctx->status == GPART_OK;
         column++)
      row[column] = take_cell(s, &at, &terms);
    if (ctx->status != GPART_OK)
      break;
    if (s->arrived.count == BATCH_ROWS)
      deliver(s);
  }
  deliver(s);
  gp_query_forget_passing(s->environment->terms);
  gp_table_free(ctx, &terms);
}

static void forget_spellings(gp_shuffle *s) {
  gpart_context *ctx = s->environment->ctx;
  for (uint32_t rank = 0; s->spelt && rank < ctx->ranks->count; rank++)
    gp_row_set_free(ctx, &s->spelt[rank]);
}

static uint32_t rank_of(const gp_shuffle *s, const uint32_t *row) {
  uint64_t hash = 0;
  for (uint32_t i = 0; i < s->routing.key_count; i++) {
    const uint32_t term = row[s->routing.keys ? s->routing.keys[i] : i];
    const gp_text text =
        term == GP_NONE ? gp_text_of("") : gp_query_text(s->environment->terms, term);
    hash = XXH3_64bits_withSeed(text.bytes, text.length, hash);
  }
  return (uint32_t)(hash % s->environment->ctx->ranks->count);
}

void gp_shuffle_begin(gp_shuffle *shuffle, const gp_environment *environment,
                      const gp_table *columns, gp_routing routing, gp_sink sink) {
  gpart_context *ctx = environment->ctx;
  *shuffle = (gp_shuffle){environment,
                          routing,
                          sink,
                          {.width = columns->width, .variables = columns->variables},
                          gp_exchange_begin(ctx, take_rows, shuffle),
                          gp_alloc(ctx, ctx->ranks->count, sizeof(gp_row_set))};
  for (uint32_t rank = 0; shuffle->spelt && rank < ctx->ranks->count; rank++)
    shuffle->spelt[rank] = (gp_row_set){.table.width = 1};
}

bool gp_shuffle_take(void *shuffle, const gp_table *rows) {
  gp_shuffle *s = shuffle;
  gpart_context *ctx = s->environment->ctx;
  const size_t key_bytes = s->routing.keys ? 0 : s->routing.key_count * sizeof(uint32_t);
  uint32_t rank = 0;
  for (uint64_t i = 0; i < rows->count && !s->exchange.enough && ctx->status == GPART_OK; i++) {
    const uint32_t *row = gp_table_row(rows, i);
    if (s->routing.kind == GP_BY_KEYS &&
        (i == 0 || key_bytes == 0 || memcmp(row, row - rows->width, key_bytes) != 0))
      rank = rank_of(s, row);
    put_row(s, rank, row);
    for (uint32_t other = 1; s->routing.kind == GP_TO_ALL && other < ctx->ranks->count; other++)
      put_row(s, other, row);
    if (gp_exchange_pause(&s->exchange))
      forget_spellings(s);
  }
  return !s->exchange.enough && !gp_status(ctx);
}

gpart_status gp_shuffle_end(gp_shuffle *s) {
  gpart_context *ctx = s->environment->ctx;
  forget_spellings(s);
  gp_exchange_end(&s->exchange);
  gp_free(ctx, s->spelt);
  gp_table_free(ctx, &s->arrived);
  return gp_status(ctx);
}

gpart_status gp_shuffle_table(const gp_environment *environment, gp_table *table,
                              gp_routing routing) {
  gp_table own = *table;
  *table = (gp_table){.width = own.width, .variables = own.variables};
  gp_collector collector = {environment->ctx, table};
  gp_shuffle shuffle;
  gp_shuffle_begin(&shuffle, environment, table, routing, (gp_sink){gp_collect, &collector});
  gp_shuffle_take(&shuffle, &own);
  gp_table_free(environment->ctx, &own);
  return gp_shuffle_end(&shuffle);
}
