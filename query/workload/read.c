/* Reading a workload. A query that cannot be parsed is counted, and the first is reported. */
#include "host/model/utf8.h"
#include "io/file/quote.h"
#include "io/rdf/source/source.h"
#include "io/rdf/source/text.h"
#include "query/workload/log_line.h"
#include "query/workload/workload.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { BLOCK_BYTES = 1 << 16 };

typedef struct {
  gpart_context *ctx;
  gp_workload *workload;
  gpart_context parsing; /* takes the failures that are not the job's */
  char first_fault[GP_MESSAGE_BYTES];
  gp_buffer text, query;
} reader;

/* Only the shape matters, so any base will do. */
static void add_text(reader *r, gp_text text, const char *name, uint64_t count) {
  gp_query query;
  gp_context_reset(&r->parsing);
  const gpart_status status = gp_query_parse(&r->parsing, text, name, "http://localhost/", &query);
  if (status == GPART_OK)
    gp_workload_add_query(r->workload, &query, name, count);
  else if (status != GPART_BAD_INPUT)
    gp_fail(r->ctx, status, "%s", r->parsing.message);
  else if ((r->workload->unparsed += count) == count)
    memcpy(r->first_fault, r->parsing.message, sizeof r->first_fault);
  gp_query_free(&query);
}

static size_t line_length(gp_text text) {
  size_t length = 0;
  while (length < text.length && !gp_is_line_end(text.bytes[length]))
    length++;
  return length;
}

/* Adds the whole lines of the text, or all of it at the end, and keeps the rest. A line is whole
 * once it is known whether an LF follows its CR. */
static void add_lines(reader *r, const char *name, uint64_t *line, bool at_end) {
  gp_text rest = gp_buffer_text(&r->text);
  while (rest.length > 0 && !gp_status(r->ctx)) {
    const size_t length = line_length(rest);
    if (length + 1 >= rest.length && !at_end)
      break;
    const uint64_t count =
        gp_read_log_line(gp_after_byte_order_mark((gp_text){rest.bytes, length}), &r->query);
    char place[sizeof(gp_quote) + 32];
    snprintf(place, sizeof place, "%s:%" PRIu64, name, ++*line);
    if (count > 0)
      add_text(r, gp_buffer_text(&r->query), place, count);
    rest = gp_text_after(rest, length);
    rest = gp_text_after(rest, gp_text_starts_with(rest, "\r\n") ? 2 : rest.length > 0);
  }
  r->text.length = rest.length;
  if (rest.length > 0)
    memmove(r->text.bytes, rest.bytes, rest.length);
}

static void read_file(reader *r, const char *path, bool is_log) {
  const gp_quote name =
      gp_quote_text(gp_text_of(strrchr(path, '/') ? strrchr(path, '/') + 1 : path));
  gp_source *source = gp_source_open(r->ctx, path);
  uint64_t line = 0;
  r->text.length = 0;
  for (size_t got = 1;
       source && got > 0 && gp_buffer_reserve(&r->text, BLOCK_BYTES) && !gp_status(r->ctx);) {
    char *block = r->text.bytes + r->text.length;
    r->text.length += got = gp_source_read(source, block, BLOCK_BYTES);
    if (got == 0 && gp_source_failure(source))
      gp_fail(r->ctx, GPART_BAD_INPUT, "%s: %s", path, gp_source_failure(source));
    else if (is_log && (got == 0 || line_length((gp_text){block, got}) < got))
      add_lines(r, name.text, &line, got == 0);
    else if (got == 0)
      add_text(r, gp_buffer_text(&r->text), name.text, 1);
  }
  gp_source_close(source);
}

static bool is_query_file(const char *name) {
  const char *ending = strrchr(name, '.');
  return ending && (strcasecmp(ending, ".rq") == 0 || strcasecmp(ending, ".sparql") == 0);
}

static int by_bytes(const struct dirent **a, const struct dirent **b) {
  return strcmp((*a)->d_name, (*b)->d_name);
}

static void read_folder(reader *r, const char *folder) {
  struct dirent **entries = NULL;
  const int count = scandir(folder, &entries, NULL, by_bytes);
  if (count < 0)
    gp_fail_errno(r->ctx, "cannot read the workload %s", folder);
  for (int i = 0; i < count; i++) {
    char *path = gp_format(r->ctx, "%s/%s", folder, entries[i]->d_name);
    struct stat facts;
    if (!gp_status(r->ctx) && entries[i]->d_name[0] != '.') {
      if (lstat(path, &facts) == 0 && S_ISDIR(facts.st_mode))
        read_folder(r, path);
      else if (is_query_file(path))
        read_file(r, path, false);
    }
    gp_free(r->ctx, path);
    free(entries[i]);
  }
  free(entries);
}

gpart_status gp_workload_read(gpart_context *ctx, const char *path, unsigned attach,
                              gp_workload *workload) {
  gp_workload_init(ctx, workload);
  workload->attach = attach;
  reader r = {ctx, workload, .text.ctx = ctx, .query.ctx = ctx};
  gp_context_init(&r.parsing);
  struct stat facts;
  if (stat(path, &facts) != 0)
    gp_fail_errno(ctx, "cannot open the workload %s", path);
  else if (S_ISDIR(facts.st_mode))
    read_folder(&r, path);
  else
    read_file(&r, path, !is_query_file(path));
  if (workload->queries == 0)
    gp_fail(ctx, GPART_BAD_INPUT, "the workload %s has no query%s%s", path,
            workload->unparsed ? " that can be parsed: " : "; give a folder of .rq files, or a log",
            r.first_fault);
  if (workload->unparsed > 0 && !gp_status(ctx))
    gp_warn(ctx,
            "left out %" PRIu64 " of the workload's queries that cannot be parsed; the first: %s",
            workload->unparsed, r.first_fault);
  gp_context_destroy(&r.parsing);
  gp_buffer_free(&r.text);
  gp_buffer_free(&r.query);
  return gp_status(ctx);
}
