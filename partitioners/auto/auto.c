/* --algo auto: within the budget and with even shards, the most queries local for the size of the
 * largest part. */
#include "partitioners/auto/auto.h"

#include "partitioners/auto/compare.h"

#include <math.h>

static const double default_budget = 2, least_tolerated = 1.1;
/* A largest part that is greater by an even share of the graph must buy this much local share. */
static const double price_of_storage = 0.15;

typedef struct {
  double budget, tolerated;
  double even_share; /* of the triples */
  gp_result *best;
  const json_t *row; /* of the best */
} contest;

static double number(const json_t *row, const char *key) {
  return json_number_value(json_object_get(row, key));
}

static double worth(const contest *c, const json_t *row) {
  return number(row, "local_share") -
         price_of_storage * number(row, "largest_part") / c->even_share;
}

static bool is_better(const contest *c, const json_t *row, const json_t *other) {
  const double replication = number(row, "replication"), others = number(other, "replication");
  if (replication > c->budget || others > c->budget)
    return replication < others;
  const bool even = gp_row_is_even(row, c->tolerated), fills = number(row, "smallest_part") > 0;
  if (even != gp_row_is_even(other, c->tolerated))
    return even;
  if (fills != (number(other, "smallest_part") > 0))
    return fills;
  if (!even && number(row, "largest_part") != number(other, "largest_part"))
    return number(row, "largest_part") < number(other, "largest_part");
  return worth(c, row) > worth(c, other);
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
  if (!gp_row_is_even(c->row, c->tolerated))
    return json_string("chosen as the nearest to even shards, which no method gives");
  bool tied = false, beaten = false;
  for (size_t i = 0; i < json_array_size(rows); i++) {
    const json_t *row = json_array_get(rows, i);
    if (row == c->row || number(row, "replication") > c->budget ||
        !gp_row_is_even(row, c->tolerated))
      continue;
    tied |= number(row, "local_share") == number(c->row, "local_share");
    beaten |= number(row, "local_share") > number(c->row, "local_share");
  }
  return json_sprintf(
      "chosen among even shards within a replication of %g: %.0f%% of %s are local, %s", c->budget,
      100 * number(c->row, "local_share"),
      sampled ? "the sampled queries" : "the workload's queries",
      beaten ? "and a few more would take far more storage"
      : tied ? "and of the methods that match that, its largest part is the smallest"
             : "more than with any other method");
}

gpart_status gp_choose_method(gpart_context *ctx, gp_device *device, const gp_graph *graph,
                              const gp_partition_options *given, gp_result *result) {
  gp_partition_options options = *given;
  options.max_replication = given->max_replication > 0 ? given->max_replication : default_budget;
  options.tolerated = given->balance == GP_BALANCE_STORED
                          ? 1 + given->imbalance
                          : fmax(least_tolerated, 1 + given->imbalance);
  contest c = {options.max_replication, options.tolerated,
               fmax(1, (double)graph->triple_count / given->parts), result, NULL};
  json_t *rows = NULL;
  if (!gp_compare(ctx, device, graph, &options, true, keep_best, &c, &rows) && !c.row)
    gp_fail(ctx, GPART_BAD_INPUT, "%s",
            json_string_value(json_object_get(json_array_get(rows, 0), "refused")));
  if (!gp_status(ctx)) {
    if (graph->triple_count > 0 && number(c.row, "replication") > c.budget)
      gp_warn(ctx,
              "no method stays within a replication of %g; raise --max-replication, or use fewer "
              "--hops",
              c.budget);
    else if (graph->triple_count > 0 && !gp_row_is_even(c.row, c.tolerated))
      gp_warn(ctx, "no method gives %u even shards of this graph, so %s is kept as the nearest",
              given->parts, json_string_value(json_object_get(c.row, "algo")));
    const json_t *warnings = json_object_get(c.row, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
      gp_warn(ctx, "%s", json_string_value(json_array_get(warnings, i)));
    result->findings = result->findings ? result->findings : json_object();
    if (json_object_set_new(result->findings, "auto",
                            json_pack("{ss sO so sO}", "chosen", result->placement.method,
                                      "split_hubs", json_object_get(c.row, "split_hubs"), "reason",
                                      reason_for(&c, rows, !options.workload), "tried", rows)) != 0)
      gp_fail(ctx, GPART_NO_RESOURCE, "out of memory while describing the choice");
  }
  json_decref(rows);
  if (gp_status(ctx))
    gp_result_free(ctx, result);
  return gp_status(ctx);
}
