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
  const uint64_t largest = gp_placement_stored(placement).most;
  return json_pack(
      "{sf so so sf sf sf sI sf}", "seconds", seconds, "edge_cut",
      placement->owners ? json_integer((json_int_t)m->edge_cut) : json_null(),
      "crossing_properties", placement->owners ? json_integer(m->crossing_properties) : json_null(),
      "replication", m->replication, "imbalance", m->imbalance, "stored_imbalance",
      m->stored_imbalance, "largest_part", (json_int_t)largest, "local_share", local_share);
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
  }
  options.max_replication = options.workload ? options.max_replication : 0;
  return options;
}

static json_t *try_method(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                          const gp_partition_options *options, const gp_workload *judged,
                          gp_result *result) {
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
  json_t *row = json_pack("{ss ss? so s{sf sf}}", "algo", options->algo, "refused",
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

gpart_status gp_compare(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                        const gp_partition_options *options, bool contenders, gp_observer observe,
                        void *user, json_t **rows) {
  gp_workload sampled = {0};
  gp_vertices vertices = {0};
  if (!options->workload && !gp_vertices_find(ctx, graph, options->attach, &vertices))
    gp_workload_sample(ctx, graph, vertices.rule, options->seed, &sampled);
  gp_vertices_free(ctx, &vertices);
  *rows = json_array();
  for (size_t i = 0; gp_method_name(i) && !gp_status(ctx); i++) {
    const gp_method *method = gp_find_method(gp_method_name(i));
    if (contenders ? !method->contends : !method->place && !method->missing)
      continue;
    const gp_partition_options own = options_for(method, options);
    gp_result result;
    json_t *row = try_method(ctx, device, graph, &own,
                             options->workload ? options->workload : &sampled, &result);
    if (!gp_status(ctx) && result.placement.parts && observe)
      observe(user, &result, row);
    gp_result_free(ctx, &result);
    if (json_array_append_new(*rows, row) != 0)
      gp_fail(ctx, GPART_NO_RESOURCE, "out of memory while comparing the methods");
  }
  gp_workload_free(&sampled);
  if (gp_status(ctx)) {
    json_decref(*rows);
    *rows = NULL;
  }
  return gp_status(ctx);
}
