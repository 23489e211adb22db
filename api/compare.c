/* Methods side by side, and the page that shows them or finished folders. */
#include "partitioners/auto/compare.h"

#include "api/destination.h"
#include "api/graph.h"
#include "api/place.h"
#include "host/runtime/phase.h"
#include "kernels/open.h"
#include "partitioners/partition.h"
#include "tools/report/page.h"

typedef struct {
  gp_scope scope;
  const gp_graph *graph;
  gp_shown_run *runs;
  size_t count;
} collection;

static void collect(void *user, gp_result *result, json_t *row) {
  collection *c = user;
  gp_shown_run *run = &c->runs[c->count];
  if (gp_shown_run_of_placement(&c->scope, c->graph, &result->placement, run))
    return;
  c->count++;
  run->name = gp_scope_keep(
      &c->scope, gp_format(c->scope.ctx, "%s", json_string_value(json_object_get(row, "algo"))));
  run->local_share = json_number_value(json_object_get(row, "local_share"));
  for (int i = 0; i < GP_RUN_PHASES; i++)
    run->seconds[i] =
        json_number_value(json_object_get(json_object_get(row, "phase_seconds"), gp_run_phases[i]));
  run->seconds[0] = gp_phase_seconds(c->scope.ctx, gp_run_phases[0]);
}

static json_t *compare(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                       const gp_partition_options *options, FILE *page) {
  collection c = {.scope = {.ctx = ctx}, .graph = graph};
  c.runs = gp_scope_alloc(&c.scope, 2 * (size_t)GP_MOST_METHODS, sizeof *c.runs);
  json_t *rows = NULL;
  if (c.runs && !gp_compare(ctx, device, graph, options, false, page ? collect : NULL, &c, &rows) &&
      page)
    gp_report_write(ctx, c.runs, c.count, page);
  gp_scope_close(&c.scope);
  return json_pack("{sI sI ss so}", "k", (json_int_t)options->parts, "triples",
                   (json_int_t)graph->triple_count, "queries",
                   options->workload ? "workload" : "sampled", "methods", rows);
}

gpart_status gpart_compare(gpart_context *context, const char *const *inputs, size_t input_count,
                           const gpart_options *options, gpart_report **report) {
  const gp_call call = gp_call_begin(context, options);
  const gp_settings *settings = &options->settings;
  gp_partition_options partition = settings->partition;
  gp_workload workload = {0};
  gp_destination page = {0};
  gp_device device = {0};
  gp_graph graph = {0};
  json_t *result = NULL;
  if (!gp_partition_prepare(context, &partition, &workload) &&
      !(settings->file && gp_destination_open_page(context, settings->file, NULL, &page)) &&
      !gp_open_and_read(context, inputs, input_count, settings, &device, &graph))
    result = compare(context, &device, &graph, &partition, page.stream);
  gp_destination_close(context, &page);
  gp_device_close(&device);
  gp_graph_free(context, &graph);
  gp_workload_free(&workload);
  gp_call_report(call, result, report);
  return gp_call_end(call);
}

gpart_status gpart_report_page(gpart_context *context, const char *const *folders,
                               size_t folder_count, const gpart_options *options, FILE *stream) {
  const gp_call call = gp_call_begin(context, options);
  gp_scope scope = {.ctx = context};
  gp_destination page = {0};
  gp_shown_run *runs = gp_scope_alloc(&scope, folder_count, sizeof *runs);
  gp_destination_open_page(context, options->settings.file, stream, &page);
  for (size_t i = 0; i < folder_count && !gp_status(context); i++)
    gp_shown_run_of_folder(&scope, folders[i], &runs[i]);
  if (!gp_status(context))
    gp_report_write(context, runs, folder_count, page.stream);
  gp_destination_close(context, &page);
  gp_scope_close(&scope);
  return gp_call_end(call);
}
