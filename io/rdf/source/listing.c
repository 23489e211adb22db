#include "io/rdf/source/listing.h"

#include "host/containers/event_log.h"
#include "io/rdf/source/documents.h"
#include "io/rdf/source/zip.h"

#include <sys/stat.h>

/* Opening a segment costs little beside inflating and parsing this much. */
enum { LEAST_SEGMENT_BYTES = 1 << 15 };

typedef struct {
  gp_listing *listing;
  gp_documents documents;
} walk;

static void add(gp_listing *l, gp_item item) {
  if (gp_reserve(&l->own, &l->items, &l->capacity, l->count + 1, sizeof item))
    l->items[l->count++] = item;
}

/* Adds all segments but the last, which is what it leaves of the item. */
static void cut_zip(gp_listing *l, gp_item *rest) {
  gp_source *file = gp_source_open_raw(&l->own, rest->path);
  size_t count = 0;
  gp_zip_member *members = file ? gp_zip_members(file, gp_documents_wants, &count) : NULL;
  if (members)
    rest->documents = 0;
  for (size_t i = 0; i < count; i++) {
    const uint64_t bytes = members[i].offset - rest->begin;
    if (bytes >= LEAST_SEGMENT_BYTES && bytes < rest->size &&
        gp_zip_can_cut(file, members[i].offset)) {
      rest->segment = true;
      gp_item segment = *rest;
      segment.size = bytes;
      add(l, segment);
      rest->begin += bytes;
      rest->size -= bytes;
      rest->documents = 0;
    }
    rest->documents += members[i].wanted;
  }
  gp_free(&l->own, members);
  gp_source_close(file);
}

static void list_file(void *user, const char *path) {
  const walk *w = user;
  gp_listing *l = w->listing;
  struct stat facts;
  const bool regular = strcmp(path, "-") != 0 && stat(path, &facts) == 0 && S_ISREG(facts.st_mode);
  gp_item item = {.path = gp_scope_keep(&l->scope, gp_format(&l->own, "%s", path)),
                  .found = w->documents.found,
                  .stream = !regular,
                  .size = regular ? (uint64_t)facts.st_size : 0,
                  .documents = 1,
                  .logged = l->log.length};
  if (item.path && item.size > LEAST_SEGMENT_BYTES)
    cut_zip(l, &item);
  if (!gp_status(&l->own))
    add(l, item);
}

static int hear(void *user, const gpart_event *event) {
  gp_event_log_add(user, event);
  return 0;
}

gpart_status gp_list_inputs(gpart_context *ctx, const char *const *inputs, size_t count,
                            gp_listing *listing) {
  *listing = (gp_listing){.scope.ctx = ctx, .log.ctx = ctx};
  gp_context_init_child(&listing->own, ctx, hear, &listing->log);
  walk w = {listing, {.ctx = &listing->own, .list = list_file, .user = &w}};
  for (size_t i = 0; i < count && gp_documents_visit(&w.documents, inputs[i]) == GPART_OK; i++)
    listing->items[listing->count - 1].ends = inputs[i];
  return gp_status(ctx);
}

void gp_listing_free(gp_listing *listing) {
  gp_free(listing->scope.ctx, listing->items);
  gp_buffer_free(&listing->log);
  gp_scope_close(&listing->scope);
  gp_context_destroy(&listing->own);
}
