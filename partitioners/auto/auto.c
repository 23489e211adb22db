/* --algo auto: within the budget, the most queries local; among equals, the smallest largest
 * part. */
#include "partitioners/auto/auto.h"

#include "partitioners/auto/compare.h"

static const double default_budget = 2;

typedef struct {
  double budget;
  gp_result *best;
  const json_t *row; /* of the best */
} contest;

static double number(const json_t *row, const char *key) {
  return json_number_value(json_object_get(row, key));
}

static bool is_better(const contest *c, const json_t *row, const json_t *other) {
  const double replication = number(row, "replication"), others = number(other, "replication");
  if (replication > c->budget || others > c->budget)
    return replication < others;
  if (number(row, "local_share") != number(other, "local_share"))
    return number(row, "local_share") > number(other, "local_share");
  return number(row, "largest_part") < number(other, "largest_part");
}

static void keep_best(void *user, gp_result *result, json_t *row) {
  contest *c = user;
  if (c->row && !is_better(c, row, c->row))
    return;
  const gp_result beaten = *c->best;
  *c->best = *result;
  *result = beaten;
  c->row = row;
}

static json_t *reason_for(const contest *c, const json_t *rows, bool sampled) {
  if (number(c->row, "replication") > c->budget)
    return json_sprintf("chosen for the least replication, since no method stays within %g",
                        c->budget);
  bool tied = false;
  for (size_t i = 0; i < json_array_size(rows); i++) {
    const json_t *row = json_array_get(rows, i);
    tied |= row != c->row && number(row, "replication") <= c->budget &&
            number(row, "local_share") == number(c->row, "local_share");
  }
  return json_sprintf("chosen within a replication of %g: %.0f%% of %s are local, %s", c->budget,
                      100 * number(c->row, "local_share"),
                      sampled ? "the sampled queries" : "the workload's queries",
                      tied ? "and of the methods that match that, its largest part is the smallest"
                           : "more than with any other method");
}

gpart_status gp_choose_method(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                              const gp_partition_options *given, gp_result *result) {
  gp_partition_options options = *given;
  options.max_replication = given->max_replication > 0 ? given->max_replication : default_budget;
  contest c = {options.max_replication, result, NULL};
  json_t *rows = NULL;
  if (!gp_compare(ctx, device, graph, &options, true, keep_best, &c, &rows) && !c.row)
    gp_fail(ctx, GPART_BAD_INPUT, "%s",
            json_string_value(json_object_get(json_array_get(rows, 0), "refused")));
  if (!gp_status(ctx)) {
    const json_t *warnings = json_object_get(c.row, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
      gp_warn(ctx, "%s", json_string_value(json_array_get(warnings, i)));
    result->findings = result->findings ? result->findings : json_object();
    if (json_object_set_new(result->findings, "auto",
                            json_pack("{ss so sO}", "chosen", result->placement.method, "reason",
                                      reason_for(&c, rows, !options.workload), "tried", rows)) != 0)
      gp_fail(ctx, GPART_NO_RESOURCE, "out of memory while describing the choice");
  }
  json_decref(rows);
  if (gp_status(ctx))
    gp_result_free(ctx, result);
  return gp_status(ctx);
}
