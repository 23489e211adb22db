#include "io/rdf/read.h"

#include "host/model/iri.h"
#include "host/model/spelling.h"
#include "io/rdf/labels.h"
#include "io/rdf/ntriples/lines.h"
#include "io/rdf/rdfxml/rdfxml.h"
#include "io/rdf/schedule.h"
#include "io/rdf/source/documents.h"
#include "io/rdf/syntax.h"
#include "io/rdf/turtle/late.h"
#include "io/rdf/turtle/turtle.h"
#include "io/rdf/unread.h"

#include <sys/stat.h>

/* A chunk stays in a core's own cache. */
enum { CHUNK_BYTES = 1 << 18 };

/* Finds a mistyped name before the files ahead of it are read. */
static gpart_status check_names(gpart_context *ctx, const char *const *inputs, size_t count) {
  for (size_t i = 0; i < count; i++) {
    struct stat facts;
    if (strcmp(inputs[i], "-") != 0 && stat(inputs[i], &facts) != 0)
      return gp_fail_errno(ctx, "cannot open %s", inputs[i]);
  }
  return GPART_OK;
}

static gpart_status check_base(gpart_context *ctx, const char *base) {
  const gp_text text = gp_text_of(base);
  bool valid =
      gp_iri_scheme_length(text) > 0 && gp_utf8_valid_length(base, text.length) == text.length;
  for (const char *c = base; *c; c++)
    valid &= !gp_is_ascii(*c) || gp_plain_in_iri((unsigned char)*c);
  if (valid)
    return GPART_OK;
  return gp_fail(ctx, GPART_BAD_USAGE,
                 "the base '%s' is no absolute IRI, such as http://example.org/", base);
}

typedef struct {
  gp_reader *reader;
  const gp_read_options *options;
  gp_syntax syntax; /* unless it is guessed */
  gp_documents documents;
  gp_buffer *yields; /* NULL unless portions are read */
} reading;

static void parse(gp_reader *r, gp_syntax syntax) {
  r->document.graphs = syntax.graphs;
  if (syntax.xml)
    gp_read_xml(r);
  else if (syntax.turtle)
    gp_read_turtle(r);
  else if (r->guessed)
    gp_read_guessed_lines(r);
  else
    gp_read_lines(r);
}

static void read_document(void *user, const char *path, gp_source *text) {
  reading *job = user;
  gp_reader *r = job->reader;
  gp_syntax syntax = job->syntax;
  const uint64_t number = job->documents.visited - 1;
  const gp_yield before = gp_yield_so_far(&r->statements);
  r->document = (gp_document){.name = gp_path_name(path), .graphs = true};
  gp_label_document(&r->document, number, job->options);
  gp_buffer base = {.ctx = r->ctx};
  if (job->options->base)
    gp_buffer_add_string(&base, job->options->base);
  else
    gp_iri_of_path(&base, strcmp(path, "-") == 0 ? "/dev/stdin" : path);
  r->document.base = gp_buffer_text(&base);
  r->done_bytes = job->documents.done_bytes;
  r->source = text;
  r->found = job->documents.found;
  if (!r->guessed || gp_syntax_guess(r, &syntax) == GPART_OK)
    parse(r, syntax);
  gp_buffer_free(&base);
  if (!job->yields)
    gp_check_yield(&r->statements, before);
  else if (r->skip_invalid)
    gp_note_yield(job->yields, number, &r->statements, before);
}

static uint64_t read_item(const void *user, gp_reader *reader, const gp_item *item,
                          uint64_t documents_before) {
  const reading *whole = user;
  reading job = {reader, whole->options, whole->syntax,
                 .documents = {.ctx = reader->ctx,
                               .encoding = whole->options->encoding,
                               .visit = read_document,
                               .user = &job,
                               .found = item->found,
                               .visited = documents_before,
                               .done_bytes = reader->done_bytes}};
  if (item->segment)
    gp_documents_visit_segment(&job.documents, item->path, item->begin, item->begin + item->size);
  else
    gp_documents_visit_file(&job.documents, item->path);
  reader->done_bytes = job.documents.done_bytes;
  return job.documents.visited - documents_before;
}

static void check_labels(gp_reader *r, const gp_read_options *options) {
  size_t count = 0;
  gp_label *labels = gp_list_labels(r->ctx, &r->statements.dictionary.terms, options, &count);
  if (gp_any_label_recurs(r->ctx, labels, count))
    gp_note_recurring_labels(r->ctx);
  gp_free(r->ctx, labels);
}

/* Call finish() even if this fails. */
static gpart_status begin(gpart_context *ctx, const gp_read_options *options, gp_read_tuning tuning,
                          gp_reader *reader, reading *job) {
  *reader = (gp_reader){.ctx = ctx,
                        .tuning = tuning,
                        .strict = options->strict,
                        .skip_invalid = options->skip_invalid,
                        .statements.dictionary.ctx = ctx,
                        .end = UINT64_MAX,
                        .guessed = !options->syntax};
  *job = (reading){
      .reader = reader,
      .options = options,
      .documents = {
          .ctx = ctx, .encoding = options->encoding, .visit = read_document, .user = job}};
  if ((options->syntax && gp_syntax_named(ctx, options->syntax, &job->syntax)) ||
      (options->base && check_base(ctx, options->base)))
    return gp_status(ctx);
  return gp_reader_add_batches(reader);
}

static gpart_status finish(gp_reader *r, gp_graph *graph) {
  gp_reader_free_batches(r);
  *graph = (gp_graph){0};
  if (gp_status(r->ctx) == GPART_OK)
    gp_statements_to_graph(&r->statements, graph);
  gp_statements_free(&r->statements);
  const gpart_status status = gp_status(r->ctx);
  if (status != GPART_OK)
    gp_graph_free(r->ctx, graph);
  return status;
}

gpart_status gp_read_rdf_tuned(gpart_context *ctx, const char *const *inputs, size_t input_count,
                               const gp_read_options *options, gp_read_tuning tuning,
                               gp_graph *graph) {
  gp_reader reader;
  reading job;
  if (!begin(ctx, options, tuning, &reader, &job) && !check_names(ctx, inputs, input_count) &&
      gp_read_scheduled(&reader, inputs, input_count, read_item, &job) > 1)
    check_labels(&reader, options);
  return finish(&reader, graph);
}

gpart_status gp_read_rdf(gpart_context *ctx, const char *const *inputs, size_t input_count,
                         const gp_read_options *options, gp_graph *graph) {
  const gp_read_tuning tuning = {.chunk_bytes = CHUNK_BYTES};
  return gp_read_rdf_tuned(ctx, inputs, input_count, options, tuning, graph);
}

gpart_status gp_read_portions(gpart_context *ctx, gp_portion *portions, size_t count,
                              const gp_read_options *options, bool *seek, gp_buffer *yields,
                              gp_graph *graph) {
  gp_reader reader;
  reading job;
  begin(ctx, options, (gp_read_tuning){.chunk_bytes = CHUNK_BYTES}, &reader, &job);
  reader.seek = *seek;
  job.yields = yields;
  yields->length = 0;
  for (size_t i = 0; i < count && reader.seek == *seek && gp_status(ctx) == GPART_OK; i++) {
    reader.begin = portions[i].begin;
    reader.end = portions[i].end;
    reader.seam = *seek && (reader.begin > 0 || reader.end < UINT64_MAX) ? &portions[i].seam : NULL;
    job.documents.found = portions[i].found;
    job.documents.visited = portions[i].documents_before;
    gp_documents_visit_file(&job.documents, portions[i].path);
  }
  *seek = reader.seek;
  return finish(&reader, graph);
}
