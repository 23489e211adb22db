#include "query/plan/subquery.h"

#include "query/plan/order.h"

#include <math.h>

/* SFES: the root's star can only match in the segments whose cluster has all its predicates. */
static void keep_valid_segments(gp_builder *b, gp_subquery *subquery, bool *parts) {
  const gp_stated_schema *schema = &b->catalogue->schema;
  gp_text *iris = gp_scope_alloc(b->scope, subquery->pattern_count, sizeof *iris);
  bool *segments = gp_scope_alloc(b->scope, schema->segment_count, sizeof *segments);
  size_t count = 0;
  for (const gp_pattern *p = subquery->patterns;
       iris && p < subquery->patterns + subquery->pattern_count; p++)
    if (gp_same_atom(p->at[GP_S], subquery->root) && !p->at[GP_P].is_variable) {
      const gp_text spelling = b->query->constants[p->at[GP_P].index];
      iris[count++] = (gp_text){spelling.bytes + 1, spelling.length - 2};
    }
  if (count > 0 && segments) {
    gp_schema_select(schema, iris, count, segments, parts);
    subquery->segments = segments;
    subquery->segment_count = schema->segment_count;
  }
}

static void choose_parts(gp_builder *b, const gp_measured *bgp, const gp_bits *chosen,
                         gp_subquery *subquery) {
  const gp_catalogue *catalogue = b->catalogue;
  const uint32_t k = catalogue->part_count;
  bool asked[GP_MAX_PARTS];
  const bool rooted = subquery->placing == GP_AT_ROOT,
             constant = rooted && !subquery->root.is_variable;
  const uint32_t owner =
      constant ? (uint32_t)catalogue->counts[subquery->root.index].owner - 1 : GP_NONE;
  for (uint32_t part = 0; part < k; part++)
    asked[part] = true;
  if (rooted && catalogue->schema.present)
    keep_valid_segments(b, subquery, asked);
  GP_FOR_EACH (i, chosen)
    for (uint32_t part = 0; part < k; part++)
      asked[part] &= bgp->statistics[i].parts[part];
  for (uint32_t part = 0; part < k; part++)
    if (asked[part] && (!constant || part == owner))
      subquery->parts[subquery->part_count++] = part;
}

static void add_steps(gp_builder *b, gp_chain *chain, const gp_measured *bgp,
                      gp_subquery *subquery) {
  const bool drives = chain->at_start;
  subquery->given = gp_shared(&chain->possible, &chain->possible);
  gp_add_step(b, chain, GP_STEP_ASK_PARTS)->subquery = subquery;
  for (uint32_t i = 0; i < subquery->pattern_count; i++) {
    const gp_pattern *pattern = &subquery->patterns[i];
    gp_step *scan = gp_add_step(b, chain, GP_STEP_SCAN);
    scan->subquery = subquery;
    scan->memory = b->plan->scan_count++;
    scan->drives = drives && i == 0;
    for (int position = 0; position < 3; position++)
      scan->slots[position] = gp_slot_of(b->query, pattern->at[position]);
    chain->rows = fmin(
        chain->rows * gp_fan_out(pattern, &bgp->statistics[bgp->order[i]], &chain->certain), 1e30);
    chain->cost += chain->rows;
    gp_bits bound = {{0}};
    gp_pattern_variables(pattern, &bound);
    gp_chain_bind(b, chain, &bound);
  }
  gp_add_step(b, chain, GP_STEP_MATCHED)->subquery = subquery;
  subquery->yielded = gp_shared(&chain->possible, &chain->possible);
  subquery->estimate = chain->rows;
}

void gp_add_subquery(gp_builder *b, gp_chain *chain, const gp_measured *bgp, const gp_bits *chosen,
                     const gp_subquery *wanted) {
  gp_subquery *subquery = gp_scope_alloc(b->scope, 1, sizeof *subquery);
  const uint32_t count = gp_shared(chosen, chosen);
  gp_pattern *patterns = gp_scope_alloc(b->scope, count, sizeof *patterns);
  uint32_t *parts = gp_scope_alloc(b->scope, b->catalogue->part_count, sizeof *parts);
  if (gp_status(b->scope->ctx))
    return;
  *subquery = *wanted;
  subquery->number = b->plan->subquery_count++;
  subquery->parts = parts;
  subquery->patterns = patterns;
  subquery->pattern_count = count;
  subquery->root_is_bound =
      subquery->placing == GP_AT_ROOT &&
      (!subquery->root.is_variable || gp_has(&chain->certain, subquery->root.index));
  *b->last_subquery = subquery;
  b->last_subquery = &subquery->next;
  gp_order_patterns(bgp->patterns, bgp->statistics, chosen, &chain->certain, bgp->order);
  for (uint32_t i = 0; i < count; i++)
    patterns[i] = bgp->patterns[bgp->order[i]];
  choose_parts(b, bgp, chosen, subquery);
  add_steps(b, chain, bgp, subquery);
}
