#include "query/query.h"

#include "api/call.h"
#include "host/model/iri.h"
#include "host/model/ranks.h"
#include "host/runtime/phase.h"
#include "io/rdf/source/source.h"

static json_t *answer(gpart_context *ctx, const char *folder, gp_text text, const char *name,
                      const char *base, const gpart_options *options, FILE *stream) {
  gp_query_options how = options->settings.query;
  how.analyse = gpart_options_get(options, "verbose") != NULL;
  if (!how.explain && gpart_options_get(options, "json")) {
    if (how.format != GP_RESULTS_DEFAULT && how.format != GP_RESULTS_JSON)
      gp_fail(ctx, GPART_BAD_USAGE, "--json contradicts --format %s",
              gpart_options_get(options, "format"));
    how.format = GP_RESULTS_JSON;
  }
  gp_query query;
  json_t *report = NULL;
  gp_phase_begin(ctx, "parse");
  const gpart_status parsed = gp_query_parse(ctx, text, name, base, &query);
  gp_phase_end(ctx);
  if (parsed == GPART_OK)
    gp_query_answer(ctx, folder, &query, &how, stream, &report);
  gp_query_free(&query);
  return report;
}

gpart_status gpart_query(gpart_context *context, const char *folder, const char *text,
                         size_t length, const char *name, const gpart_options *options,
                         FILE *stream, gpart_report **report) {
  const gp_call call = gp_call_begin(context, options);
  json_t *content = answer(context, folder, (gp_text){text, length}, name ? name : "query",
                           options->settings.read.base, options, stream);
  gp_call_report(call, content, report);
  return gp_call_end(call);
}

/* Stops once there is more than the parser takes, since a stream may never end. */
static void read_text(const char *path, const char *encoding, gp_buffer *text) {
  enum { STEP = 4096 };
  gp_source *source = gp_source_open_as(text->ctx, path, encoding);
  size_t got = STEP;
  while (source && got == STEP && text->length <= GP_MOST_QUERY_BYTES && !gp_status(text->ctx) &&
         gp_buffer_reserve(text, STEP)) {
    got = gp_source_read(source, text->bytes + text->length, STEP);
    text->length += got;
  }
  if (gp_source_failure(source))
    gp_fail(text->ctx, GPART_BAD_INPUT, "%s: %s", gp_path_name(path), gp_source_failure(source));
  gp_source_close(source);
}

gpart_status gpart_query_file(gpart_context *context, const char *folder, const char *path,
                              const gpart_options *options, FILE *stream, gpart_report **report) {
  const gp_call call = gp_call_begin(context, options);
  const bool piped = strcmp(path, "-") == 0;
  const char *name = piped ? "standard input" : path, *base = options->settings.read.base;
  gp_buffer text = {.ctx = context}, address = {.ctx = context};
  /* Only the first rank has standard input, and the others need not see the file. */
  if (!context->ranks || context->ranks->rank == 0)
    read_text(path, options->settings.read.encoding, &text);
  if (context->ranks)
    context->ranks->broadcast(&text);
  if (!base && !piped && !gp_status(context) && !gp_iri_of_path(&address, path) &&
      gp_buffer_add(&address, "", 1))
    base = address.bytes;
  json_t *content = NULL;
  if (!gp_status(context))
    content = answer(context, folder, gp_buffer_text(&text), name, base, options, stream);
  gp_buffer_free(&text);
  gp_buffer_free(&address);
  gp_call_report(call, content, report);
  return gp_call_end(call);
}
