#include "io/rdf/schedule.h"

#include "host/containers/event_log.h"
#include "io/rdf/foreign.h"
#include "io/rdf/source/archive.h"

/* A window is long enough that waiting for its last item costs little. Its terms are held twice
 * until they are merged, so its stored bytes stay within a small part of the memory. */
enum { ITEMS_PER_THREAD = 4, BYTES_PER_THREAD = 4 << 20, MAX_ITEMS = 4096, MEMORY_PARTS = 64 };
enum { HEAD_BYTES = 4096 };

/* Whether it is plain text that gives all threads work. Merging it would only add to that. */
static bool fills_all_threads(gpart_context *ctx, const gp_item *item) {
  if (item->segment || item->size < (uint64_t)ctx->threads * BYTES_PER_THREAD)
    return false;
  /* Any failure is met again, in its turn, when the item is read. */
  gpart_context probe;
  gp_context_init_child(&probe, ctx, NULL, NULL);
  gp_source *text = gp_source_open(&probe, item->path);
  const bool plain =
      text && !text->inner && !gp_is_archive(text) && !gp_is_xml(gp_source_peek(text, HEAD_BYTES));
  gp_source_close(text);
  gp_context_destroy(&probe);
  return plain;
}

/* How many of the next items fit in a window. */
static size_t window_length(const gp_cursor *c, uint64_t most_bytes) {
  gpart_context *ctx = c->reader->ctx;
  const size_t threads = (size_t)ctx->threads;
  const gp_item *items = c->listing->items + c->next;
  const size_t left = c->listing->count - c->next;
  size_t count = 0;
  for (uint64_t bytes = 0; count < left && count < MAX_ITEMS; bytes += items[count++].size) {
    const bool enough = count >= threads * ITEMS_PER_THREAD && bytes >= threads * BYTES_PER_THREAD;
    if (enough || bytes + items[count].size > most_bytes || items[count].stream ||
        fills_all_threads(ctx, &items[count]))
      break;
  }
  return count;
}

/* The place of an item that is more than three times all the others together, or `count`. */
static size_t find_dominant(const gp_item *items, size_t count) {
  uint64_t bytes = 0;
  size_t largest = 0;
  for (size_t i = 0; i < count; i++) {
    bytes += items[i].size;
    largest = items[i].size > items[largest].size ? i : largest;
  }
  return count > 0 && items[largest].size / 3 > bytes - items[largest].size ? largest : count;
}

static void read_items(gp_cursor *c) {
  gpart_context *ctx = c->reader->ctx;
  const bool side_by_side = ctx->threads > 1 && c->listing->count > 1;
  const uint64_t most_bytes = side_by_side ? gp_usable_memory() / MEMORY_PARTS : 0;
  while (c->next < c->listing->count && !gp_status(ctx)) {
    const size_t fitting = side_by_side ? window_length(c, most_bytes) : 0;
    const size_t count = find_dominant(c->listing->items + c->next, fitting);
    if (count > 1)
      gp_read_window(c, count);
    else
      gp_read_alone(c);
  }
}

/* 0 if it is unknown. */
static uint64_t total_bytes(const gp_listing *listing) {
  uint64_t bytes = 0;
  for (size_t i = 0; i < listing->count; i++) {
    if (listing->items[i].stream)
      return 0;
    bytes += listing->items[i].size;
  }
  return bytes;
}

uint64_t gp_read_scheduled(gp_reader *reader, const char *const *inputs, size_t input_count,
                           gp_item_reader read, const void *user) {
  gpart_context *ctx = reader->ctx;
  gp_listing listing;
  gp_list_inputs(ctx, inputs, input_count, &listing);
  reader->total_bytes = total_bytes(&listing);
  gp_cursor cursor = {.reader = reader, .listing = &listing, .read = read, .user = user};
  read_items(&cursor);
  gp_event_log_replay(&listing.log, cursor.replayed, listing.log.length);
  if (gp_status(&listing.own))
    gp_fail(ctx, gp_status(&listing.own), "%s", listing.own.message);
  gp_listing_free(&listing);
  return cursor.documents;
}
