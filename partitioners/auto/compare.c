#include "partitioners/auto/compare.h"

#include "host/runtime/phase.h"
#include "partitioners/run/table.h"
#include "partitioners/workload/locality.h"

typedef struct {
  gpart_callback callback;
  void *user;
  json_t *warnings;
} listener;

static int keep_warnings(void *self, const gpart_event *event) {
  const listener *l = self;
  if (event->kind == GPART_EVENT_WARNING)
    json_array_append_new(l->warnings, json_string(event->text));
  const bool passes = event->kind == GPART_EVENT_PROGRESS || event->kind == GPART_EVENT_DETAIL;
  return passes && l->callback ? l->callback(l->user, event) : 0;
}

static json_t *measures_json(const gp_placement *placement, double seconds, double local_share) {
  const gp_metrics *m = &placement->metrics;
  const gp_stored stored = gp_placement_stored(placement);
  return json_pack("{sf so so sf sf sf sI sI sI sf}", "seconds", seconds, "edge_cut",
                   placement->owners ? json_integer((json_int_t)m->edge_cut) : json_null(),
                   "crossing_properties",
                   placement->owners ? json_integer(m->crossing_properties) : json_null(),
                   "replication", m->replication, "imbalance", m->imbalance, "stored_imbalance",
                   m->stored_imbalance, "largest_part", (json_int_t)stored.most, "smallest_part",
                   (json_int_t)stored.least, "hubs", (json_int_t)placement->hubs.count,
                   "local_share", local_share);
}

/* A method without owners takes no hops and no trails, but is judged like the others. */
static gp_partition_options options_for(const gp_method *method,
                                        const gp_partition_options *given) {
  gp_partition_options options = *given;
  options.algo = method->name;
  if (method->hops == 0) {
    options.hops = options.direction_count = 0;
    options.workload = NULL;
    options.workload_path = NULL;
    options.split_hubs = false;
  }
  options.max_replication = options.workload ? options.max_replication : 0;
  return options;
}

static json_t *try_method(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                          const gp_partition_options *options, const char *added,
                          const gp_workload *judged, gp_result *result) {
  const gp_placement *placement = &result->placement;
  listener l = {ctx->callback, ctx->user, json_array()};
  ctx->callback = keep_warnings;
  ctx->user = &l;
  const double started = gp_now(), placing = gp_phase_seconds(ctx, "partition"),
               replicating = gp_phase_seconds(ctx, "replicate");
  const gpart_status status = gp_run_method(ctx, device, graph, options, result);
  const double seconds = gp_now() - started;
  ctx->callback = l.callback;
  ctx->user = l.user;
  const bool refused = status == GPART_BAD_INPUT || status == GPART_BAD_USAGE;
  json_t *row = json_pack("{ss+ ss sb ss? so s{sf sf}}", "algo", options->algo, added, "method",
                          options->algo, "split_hubs", options->split_hubs, "refused",
                          refused ? ctx->message : NULL, "warnings", l.warnings, "phase_seconds",
                          "partition", gp_phase_seconds(ctx, "partition") - placing, "replicate",
                          gp_phase_seconds(ctx, "replicate") - replicating);
  if (refused)
    gp_context_reset(ctx);
  if (!row || (!status && json_object_update_new(
                              row, measures_json(placement, seconds,
                                                 gp_local_share(ctx, graph, placement, judged)))))
    gp_fail(ctx, GPART_NO_RESOURCE, "out of memory while comparing the methods");
  return row;
}

bool gp_row_is_even(const json_t *row, double tolerated) {
  return json_integer_value(json_object_get(row, "smallest_part")) > 0 &&
         json_number_value(json_object_get(row, "stored_imbalance")) <= tolerated;
}

typedef struct {
  gpart_context *ctx;
  gp_device *device;
  const gp_graph *graph;
  const gp_workload *judged;
  gp_observer observe;
  void *user;
  json_t *rows;
} comparison;

/* `added` is what the row's name has after the method's. Returns whether it stored in reverse. */
static bool add_row(const comparison *c, const gp_partition_options *options, const char *added) {
  gp_result result;
  json_t *row = try_method(c->ctx, c->device, c->graph, options, added, c->judged, &result);
  const bool reverse = gp_stores_in_reverse(&result.placement);
  if (!gp_status(c->ctx) && result.placement.parts && c->observe)
    c->observe(c->user, &result, row);
  gp_result_free(c->ctx, &result);
  if (json_array_append_new(c->rows, row) != 0)
    gp_fail(c->ctx, GPART_NO_RESOURCE, "out of memory while comparing the methods");
  return reverse;
}

/* auto leaves alone the measure and the hops that the user has named. */
static void add_evened_row(const comparison *c, gp_partition_options options, bool reverse,
                           bool contending) {
  const bool hops_given = contending && (options.hops || options.direction_count);
  const gp_balance balance = options.balance_given ? options.balance : GP_BALANCE_STORED;
  const bool split = reverse && !options.split_hubs && !hops_given;
  if (!split && (!contending || balance == options.balance))
    return;
  options.balance = balance;
  options.split_hubs |= split;
  add_row(c, &options, split ? "+split-hubs" : "+stored");
}

gpart_status gp_compare(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                        const gp_partition_options *options, bool contenders, gp_observer observe,
                        void *user, json_t **rows) {
  gp_workload sampled = {0};
  gp_vertices vertices = {0};
  if (!options->workload && !gp_vertices_find(ctx, graph, options->attach, &vertices))
    gp_workload_sample(ctx, graph, vertices.rule, options->seed, &sampled);
  gp_vertices_free(ctx, &vertices);
  const comparison c = {
      ctx,     device, graph,       options->workload ? options->workload : &sampled,
      observe, user,   json_array()};
  bool reverse[GP_MOST_METHODS];
  for (size_t i = 0; gp_method_name(i) && !gp_status(ctx); i++) {
    const gp_method *method = gp_find_method(gp_method_name(i));
    const gp_partition_options own = options_for(method, options);
    const size_t row = json_array_size(c.rows);
    if (contenders ? method->contends : method->place || method->missing)
      reverse[row] = add_row(&c, &own, "");
  }
  for (size_t i = 0, count = json_array_size(c.rows); i < count && !gp_status(ctx); i++) {
    const json_t *row = json_array_get(c.rows, i);
    const gp_method *method = gp_find_method(json_string_value(json_object_get(row, "method")));
    if (json_is_null(json_object_get(row, "refused")) &&
        !(contenders && gp_row_is_even(row, options->tolerated)))
      add_evened_row(&c, options_for(method, options), reverse[i], contenders);
  }
  gp_workload_free(&sampled);
  const gpart_status status = gp_status(ctx);
  if (status)
    json_decref(c.rows);
  *rows = status ? NULL : c.rows;
  return status;
}
