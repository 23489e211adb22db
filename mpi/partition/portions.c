#include "mpi/partition/portions.h"

#include "host/runtime/threads.h"
#include "io/rdf/labels.h"
#include "io/rdf/source/documents.h"
#include "io/rdf/unread.h"
#include "io/staged/staged.h"
#include "mpi/collective.h"
#include "mpi/exchange.h"

#include <sys/stat.h>

/* The first rank lists the files, each as this and then its path, and the others take its list. */
typedef struct {
  uint64_t size;
  uint64_t named; /* on the command line, and not found in a folder */
} entry;

typedef struct {
  gp_buffer text;
  const char *input;
  size_t count;
} listing;

typedef struct {
  const char *path;
  entry facts;
  uint64_t start; /* a file takes a byte more than its size, so that an empty one has a place */
} file;

static void list_file(void *user, const char *path) {
  listing *list = user;
  gpart_context *ctx = list->text.ctx;
  struct stat facts = {0};
  if (strcmp(path, "-") != 0 && stat(path, &facts) != 0)
    gp_fail_errno(ctx, "cannot open %s", path);
  else if (!S_ISREG(facts.st_mode))
    gp_fail(ctx, GPART_BAD_USAGE,
            "%s is a stream, which ranks cannot share; save it as a file that all of them see",
            gp_path_name(path));
  else if (gp_is_staged(path))
    gp_fail(ctx, GPART_BAD_USAGE,
            "%s is an HDF5 file, which only one process can read; give the ranks the RDF itself",
            path);
  const entry item = {(uint64_t)facts.st_size, strcmp(path, list->input) == 0};
  gp_buffer_add(&list->text, (const char *)&item, sizeof item);
  gp_buffer_add(&list->text, path, strlen(path) + 1);
  list->count++;
}

/* The last of the `*count + 1` files only marks the end. */
static file *list_files(gp_scope *scope, const char *const *inputs, size_t input_count,
                        size_t *count) {
  gpart_context *ctx = scope->ctx;
  listing list = {.text.ctx = ctx};
  gp_documents documents = {.ctx = ctx, .list = list_file, .user = &list};
  for (size_t i = 0; i < input_count && ctx->ranks->rank == 0 && !gp_status(ctx); i++)
    gp_documents_visit(&documents, list.input = inputs[i]);
  gp_broadcast(&list.text);
  const char *at = gp_scope_keep(scope, list.text.bytes);
  *count = gp_most(ctx, list.count);
  file *files = gp_scope_zeroed(scope, *count + 1, sizeof *files);
  for (size_t i = 0; i < *count && !gp_status(ctx); i++) {
    memcpy(&files[i].facts, at, sizeof(entry));
    files[i].path = at + sizeof(entry);
    files[i + 1].start = files[i].start + files[i].facts.size + 1;
    at = files[i].path + strlen(files[i].path) + 1;
  }
  return files;
}

static gpart_status check_view(gpart_context *ctx, const file *f) {
  struct stat facts;
  if (stat(f->path, &facts) != 0)
    return gp_fail_errno(ctx, "rank %u cannot open %s", ctx->ranks->rank, f->path);
  if ((uint64_t)facts.st_size != f->facts.size)
    return gp_fail(ctx, GPART_BAD_INPUT, "%s has one size on rank 0 and another on rank %u",
                   f->path, ctx->ranks->rank);
  return GPART_OK;
}

static void pass_over(void *user, const char *path, gp_source *text) {
  (void)user, (void)path, (void)text;
}

/* It is 1, unless the file is an archive. */
static uint64_t count_documents(gpart_context *ctx, const file *f, const char *encoding) {
  gp_documents documents = {.ctx = ctx, .encoding = encoding, .visit = pass_over};
  if (f->facts.named)
    gp_documents_visit(&documents, f->path);
  else
    gp_documents_visit_file(&documents, f->path);
  return documents.visited;
}

gpart_status gp_divide_input(gp_scope *scope, const char *const *inputs, size_t input_count,
                             const char *encoding, gp_portions *portions) {
  gpart_context *ctx = scope->ctx;
  size_t count = 0;
  const file *files = list_files(scope, inputs, input_count, &count);
  uint64_t *documents = gp_scope_zeroed(scope, count + 1, sizeof *documents);
  *portions = (gp_portions){gp_scope_alloc(scope, count, sizeof(gp_portion)), 0, 0};
  if (gp_status(ctx))
    return gp_status(ctx);
  const uint64_t begin = gp_range_begin(files[count].start, ctx->ranks->rank, ctx->ranks->count);
  const uint64_t end = gp_range_begin(files[count].start, ctx->ranks->rank + 1, ctx->ranks->count);
  size_t first = 0;
  while (first < count && files[first + 1].start <= begin)
    first++;
  for (size_t i = first; begin < end && files[i].start < end && !check_view(ctx, &files[i]); i++) {
    const uint64_t start = files[i].start;
    if (start >= begin)
      documents[i + 1] = count_documents(ctx, &files[i], encoding);
    portions->items[portions->count++] = (gp_portion){
        files[i].path, start < begin ? begin - start : 0,
        .end = files[i + 1].start > end ? end - start : UINT64_MAX, .found = !files[i].facts.named};
  }
  if (gp_sum(ctx, documents, count + 1))
    return gp_status(ctx);
  for (size_t i = 0; i < count; i++)
    documents[i + 1] += documents[i];
  for (size_t i = 0; i < portions->count; i++)
    portions->items[i].documents_before = documents[first + i];
  portions->documents = documents[count];
  return GPART_OK;
}

static void hear_labels(void *received, uint32_t sender, gp_text records) {
  (void)sender;
  gp_buffer_add(received, records.bytes, records.length);
}

/* A label's hash picks the rank that compares its uses. */
static bool any_label_recurs(gpart_context *ctx, const gp_terms *terms,
                             const gp_read_options *options) {
  size_t count = 0;
  gp_label *labels = gp_list_labels(ctx, terms, options, &count);
  gp_buffer received = {.ctx = ctx};
  gp_exchange exchange = gp_exchange_begin(ctx, hear_labels, &received);
  for (size_t i = 0; i < count && ctx->status == GPART_OK; i++)
    gp_exchange_send(&exchange, (uint32_t)(labels[i].hash >> 32) % ctx->ranks->count, &labels[i],
                     sizeof *labels);
  gp_exchange_end(&exchange);
  gp_free(ctx, labels);
  const bool recurs = !gp_status(ctx) && gp_any_label_recurs(ctx, (const void *)received.bytes,
                                                             received.length / sizeof *labels);
  gp_buffer_free(&received);
  return gp_most(ctx, recurs);
}

gpart_status gp_check_portions(const gp_portions *portions, const gp_read_options *options,
                               gp_buffer *yields, const gp_graph *share) {
  gpart_context *ctx = yields->ctx;
  if (!gp_concatenate(yields) && !gp_check_yields(yields) && portions->documents > 1 &&
      any_label_recurs(ctx, &share->terms, options))
    gp_note_recurring_labels(ctx);
  return gp_status(ctx);
}
