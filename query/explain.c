#include "query/explain.h"

#include "host/runtime/phase.h"
#include "query/plan/describe.h"

/* Solutions cross as term ids. A subquery that runs in place, or first, is sent none. */
static gp_traffic crossing(const gp_execution *execution, const gp_subquery *subquery,
                           uint64_t *bytes) {
  gp_traffic traffic = execution->traffic[subquery->number];
  if (!subquery->joins)
    traffic = (gp_traffic){0, subquery->gathered ? traffic.matched : 0};
  else
    traffic.matched = 0;
  *bytes =
      sizeof(uint32_t) * (traffic.sent * subquery->given + traffic.matched * subquery->yielded);
  return traffic;
}

static json_t *subquery_json(gp_scope *scope, const gp_query *query, const gp_subquery *subquery) {
  static const char *const placings[] = {"root", "primaries", "one_part", "chains"};
  json_t *patterns = json_array(), *parts = json_array();
  for (uint32_t i = 0; i < subquery->pattern_count; i++)
    json_array_append_new(patterns,
                          json_string(gp_pattern_name(scope, query, &subquery->patterns[i])));
  for (uint32_t i = 0; i < subquery->part_count; i++)
    json_array_append_new(parts, json_integer(subquery->parts[i]));
  return json_pack("{ss ss? sb sb sb so so sf ss}", "placing", placings[subquery->placing], "root",
                   subquery->placing == GP_AT_ROOT ? gp_atom_name(scope, query, subquery->root)
                                                   : NULL,
                   "root_is_bound", subquery->root_is_bound, "in_place", subquery->in_place,
                   "gathered", subquery->gathered, "patterns", patterns, "parts", parts,
                   "estimated_rows", subquery->estimate, "reason", subquery->reason);
}

static bool add_counts(json_t *object, uint64_t rows, uint64_t crossed, uint64_t bytes) {
  return json_object_update_new(object, json_pack("{sI sI sI}", "rows", (json_int_t)rows,
                                                  "rows_crossed", (json_int_t)crossed,
                                                  "bytes_crossed", (json_int_t)bytes)) == 0;
}

static json_t *seconds_json(const gpart_context *ctx) {
  json_t *seconds = json_object();
  for (const gp_phase *phase = ctx->phases; phase < ctx->phases + ctx->phase_count; phase++)
    if (phase->parent < 0)
      json_object_set_new(seconds, phase->name, json_real(phase->seconds));
  return seconds;
}

json_t *gp_explain(const gp_execution *execution, const uint64_t *rows) {
  gp_scope scope = {.ctx = execution->environment->ctx};
  const gp_query_plan *plan = execution->plan;
  json_t *subqueries = json_array(), *paths = json_array();
  uint64_t separate = 0, all_crossed = 0, all_bytes = 0;
  bool whole = true;
  for (const gp_subquery *subquery = plan->subqueries; subquery; subquery = subquery->next) {
    json_t *entry = subquery_json(&scope, execution->environment->query, subquery);
    uint64_t bytes = 0;
    const gp_traffic crossed = crossing(execution, subquery, &bytes);
    whole &= !rows || add_counts(entry, execution->traffic[subquery->number].matched,
                                 crossed.sent + crossed.matched, bytes);
    whole &= json_array_append_new(subqueries, entry) == 0;
    separate += !subquery->in_place;
    all_crossed += crossed.sent + crossed.matched;
    all_bytes += bytes;
  }
  for (uint32_t i = 0; i < plan->path_count; i++)
    whole &= json_array_append_new(paths, json_string(plan->path_notes[i])) == 0;
  json_t *report =
      json_pack("{sb sI sI si so so so}", "local", plan->local, "subqueries", (json_int_t)separate,
                "joins_between_parts", (json_int_t)plan->joins_between_parts, "k",
                (int)gp_store_folder(execution->store)->part_count, "plan", subqueries, "paths",
                paths, "seconds", seconds_json(scope.ctx));
  if (!report || !whole || (rows && !add_counts(report, *rows, all_crossed, all_bytes)))
    gp_fail(scope.ctx, GPART_NO_RESOURCE, "out of memory while explaining the plan");
  uint64_t sent = scope.ctx->ranks ? scope.ctx->ranks->bytes_sent : 0;
  if (rows && scope.ctx->ranks && !gp_sum_over_ranks(scope.ctx, &sent, 1))
    json_object_set_new(report, "bytes_sent", json_integer((json_int_t)sent));
  if (!gp_scope_close(&scope))
    return report;
  json_decref(report);
  return NULL;
}
