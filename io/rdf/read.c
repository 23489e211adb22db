#include "io/rdf/read.h"

#include "host/model/iri.h"
#include "host/model/spelling.h"
#include "io/rdf/ntriples/lines.h"
#include "io/rdf/rdfxml/rdfxml.h"
#include "io/rdf/source/documents.h"
#include "io/rdf/syntax.h"
#include "io/rdf/turtle/late.h"
#include "io/rdf/turtle/turtle.h"

#include <sys/stat.h>

/* A chunk stays in a core's own cache. A round is long enough that waiting for its last chunk
 * costs little, and short enough that its batches take little memory. */
enum { CHUNK_BYTES = 1 << 18, BATCHES_PER_THREAD = 24, MAX_BATCHES = 2048 };

/* Also finds a mistyped name before the files ahead of it are read. */
static gpart_status measure(gp_reader *r, const char *const *inputs, size_t count) {
  bool known = true;
  for (size_t i = 0; i < count; i++) {
    struct stat facts = {0};
    if (strcmp(inputs[i], "-") != 0 && stat(inputs[i], &facts) != 0)
      return gp_fail_errno(r->ctx, "cannot open %s", inputs[i]);
    known &= S_ISREG(facts.st_mode);
    r->total_bytes = known ? r->total_bytes + (uint64_t)facts.st_size : 0;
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

static void describe(gp_document *document, const char *path, size_t index, bool keep_labels) {
  *document = (gp_document){.name = gp_path_name(path), .label_prefix = "_:", .graphs = true};
  if (!keep_labels)
    snprintf(document->label_prefix, sizeof document->label_prefix, "_:f%zu_", index);
  snprintf(document->anonymous_prefix, sizeof document->anonymous_prefix, "_:f%zu-", index);
}

typedef struct {
  gp_reader reader;
  const gp_read_options *options;
  gp_syntax syntax; /* unless it is guessed */
  gp_documents documents;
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
  gp_reader *r = &job->reader;
  gp_syntax syntax = job->syntax;
  describe(&r->document, path, job->documents.visited - 1, job->options->keep_blank_labels);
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
}

/* Call finish() even if this fails. */
static gpart_status begin(gpart_context *ctx, const gp_read_options *options, gp_read_tuning tuning,
                          reading *job) {
  *job = (reading){
      .reader = {.ctx = ctx,
                 .tuning = tuning,
                 .strict = options->strict,
                 .skip_invalid = options->skip_invalid,
                 .statements.dictionary.ctx = ctx,
                 .end = UINT64_MAX,
                 .guessed = !options->syntax},
      .options = options,
      .documents = {
          .ctx = ctx, .encoding = options->encoding, .visit = read_document, .user = job}};
  if ((options->syntax && gp_syntax_named(ctx, options->syntax, &job->syntax)) ||
      (options->base && check_base(ctx, options->base)))
    return gp_status(ctx);
  gp_reader *r = &job->reader;
  const size_t wanted = (size_t)ctx->threads * BATCHES_PER_THREAD;
  const size_t count = wanted < MAX_BATCHES ? wanted : MAX_BATCHES;
  r->batches = gp_alloc(ctx, count, sizeof *r->batches);
  while (r->batches && r->batch_count < count)
    r->batches[r->batch_count++] = (gp_batch){.terms.text.ctx = ctx};
  return gp_status(ctx);
}

static gpart_status finish(gp_reader *r, gp_graph *graph) {
  for (size_t i = 0; i < r->batch_count; i++)
    gp_batch_free(&r->batches[i]);
  gp_free(r->ctx, r->batches);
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
  reading job;
  if (begin(ctx, options, tuning, &job) == GPART_OK)
    measure(&job.reader, inputs, input_count);
  for (size_t i = 0; i < input_count && gp_status(ctx) == GPART_OK; i++)
    gp_documents_visit(&job.documents, inputs[i]);
  return finish(&job.reader, graph);
}

gpart_status gp_read_rdf(gpart_context *ctx, const char *const *inputs, size_t input_count,
                         const gp_read_options *options, gp_graph *graph) {
  const gp_read_tuning tuning = {.chunk_bytes = CHUNK_BYTES};
  return gp_read_rdf_tuned(ctx, inputs, input_count, options, tuning, graph);
}

gpart_status gp_read_portions(gpart_context *ctx, const gp_portion *portions, size_t count,
                              const gp_read_options *options, bool *seek, gp_graph *graph) {
  reading job;
  begin(ctx, options, (gp_read_tuning){.chunk_bytes = CHUNK_BYTES}, &job);
  job.reader.seek = *seek;
  for (size_t i = 0; i < count && job.reader.seek == *seek && gp_status(ctx) == GPART_OK; i++) {
    job.reader.begin = portions[i].begin;
    job.reader.end = portions[i].end;
    job.documents.visited = portions[i].documents_before;
    job.documents.found = portions[i].found;
    gp_documents_visit_file(&job.documents, portions[i].path);
  }
  *seek = job.reader.seek;
  return finish(&job.reader, graph);
}
