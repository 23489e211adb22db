/* Reading a graph, and staging it. */
#include "api/graph.h"

#include "host/runtime/memory.h"
#include "host/runtime/phase.h"
#include "io/rdf/blanks.h"
#include "io/rdf/read.h"
#include "io/staged/staged.h"

#include <inttypes.h>
#include <string.h>

static const char *find_staged(const char *const *inputs, size_t input_count) {
  for (size_t i = 0; i < input_count; i++)
    if (strcmp(inputs[i], "-") != 0 && gp_is_staged(inputs[i]))
      return inputs[i];
  return NULL;
}

void gp_warn_of_input(gpart_context *ctx, uint64_t triples, uint64_t skipped) {
  if (triples == 0)
    gp_warn(ctx, "the input holds no triples");
  if (skipped)
    gp_warn(ctx,
            "invalid statements left out: %" PRIu64 "; an output folder keeps them in skipped.txt",
            skipped);
}

gpart_status gp_read_inputs(gpart_context *ctx, const char *const *inputs, size_t input_count,
                            const gp_read_options *options, gp_graph *graph) {
  *graph = (gp_graph){0};
  if (input_count == 0)
    return gp_fail(ctx, GPART_BAD_USAGE, "no input; name RDF files, or - for standard input");
  const char *staged = find_staged(inputs, input_count);
  if (staged && input_count > 1)
    return gp_fail(ctx, GPART_BAD_USAGE,
                   "%s is an HDF5 file, which must be the only input; stage all the RDF together",
                   staged);
  if (staged && (options->base || options->syntax))
    gp_warn(ctx, "%s is already parsed, so --base and --syntax have no effect", staged);
  if (staged && options->shared_blank_nodes)
    gp_warn(ctx, "%s is already parsed, so --shared-blank-nodes has no effect", staged);
  gp_phase_begin(ctx, "read");
  const gpart_status status = staged ? gp_stage_load(ctx, staged, graph)
                                     : gp_read_rdf(ctx, inputs, input_count, options, graph);
  if (!status && options->skolemize && gp_skolemize(ctx, graph))
    gp_graph_free(ctx, graph);
  if (!gp_status(ctx))
    gp_warn_of_input(ctx, graph->triple_count, graph->skipped);
  gp_phase_end(ctx);
  return gp_status(ctx);
}

gpart_status gpart_graph_read(gpart_context *context, const char *const *inputs, size_t input_count,
                              const gpart_options *options, gpart_graph **graph) {
  const gp_call call = gp_call_begin(context, options);
  *graph = gp_alloc_zeroed(context, 1, sizeof **graph);
  if (*graph) {
    (*graph)->ctx = context;
    gp_read_inputs(context, inputs, input_count, &options->settings.read, &(*graph)->graph);
    gp_timers_save(context, &(*graph)->timers);
  }
  if (gp_call_failed(call)) {
    gpart_graph_free(*graph);
    *graph = NULL;
  }
  return gp_call_end(call);
}

void gpart_graph_free(gpart_graph *graph) {
  if (!graph)
    return;
  gp_graph_free(graph->ctx, &graph->graph);
  gp_free(graph->ctx, graph);
}

uint64_t gpart_graph_triple_count(const gpart_graph *graph) {
  return graph->graph.triple_count;
}

uint32_t gpart_graph_term_count(const gpart_graph *graph) {
  return graph->graph.terms.count;
}

const char *gpart_graph_term(const gpart_graph *graph, uint32_t term, size_t *length) {
  const gp_terms *terms = &graph->graph.terms;
  const gp_text text = term < terms->count ? gp_term_text(terms, term) : (gp_text){0};
  *length = text.length;
  return text.bytes;
}

static gpart_status check_staged_path(gpart_context *ctx, const char *path, bool force) {
  if (!path || !path[0] || strcmp(path, "-") == 0)
    return gp_fail(ctx, GPART_BAD_USAGE, "staging needs a file to write: -o GRAPH.h5");
  return gp_stage_check(ctx, path, force);
}

gpart_status gpart_graph_stage(gpart_context *context, const gpart_graph *graph, const char *path,
                               const gpart_options *options) {
  const gp_call call = gp_call_begin(context, options);
  const bool force = options->settings.write.force;
  gp_timers_restore(context, &graph->timers);
  if (check_staged_path(context, path, force) == GPART_OK)
    gp_stage_write(context, &graph->graph, path, force);
  return gp_call_end(call);
}

static json_t *describe_staging(const gpart_context *ctx, const gp_graph *graph, double started) {
  return json_pack("{s{sIsIsIsIsI}s{sI}s{sfsfsf}}", "graph", "triples",
                   (json_int_t)graph->triple_count, "terms", (json_int_t)graph->terms.count,
                   "predicates", (json_int_t)graph->predicate_count, "duplicates",
                   (json_int_t)graph->duplicates, "skipped", (json_int_t)graph->skipped,
                   "peak_bytes", "host", (json_int_t)gp_peak_resident_bytes(), "seconds", "read",
                   gp_phase_seconds(ctx, "read"), "write", gp_phase_seconds(ctx, "write"), "total",
                   gp_now() - started);
}

gpart_status gpart_stage(gpart_context *context, const char *const *inputs, size_t input_count,
                         const char *path, const gpart_options *options, gpart_report **report) {
  const gp_call call = gp_call_begin(context, options);
  const double started = gp_now();
  const gp_settings *settings = &options->settings;
  gp_graph graph = {0};
  if (check_staged_path(context, path, settings->write.force) == GPART_OK &&
      gp_read_inputs(context, inputs, input_count, &settings->read, &graph) == GPART_OK)
    gp_stage_write(context, &graph, path, settings->write.force);
  gp_call_report(call, describe_staging(context, &graph, started), report);
  gp_graph_free(context, &graph);
  return gp_call_end(call);
}
