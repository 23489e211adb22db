#include "io/folder/guarantee.h"

#include "io/folder/format.h"
#include "io/folder/json.h"

/* In the order of the GP_ATTACH_ bits, and of the directions from GP_FORWARD. */
static const char *const attachments[] = {"literals", "type", NULL};
static const char *const directions[] = {"forward", "reverse", "both", NULL};

static json_t *iri_of(const gp_graph *graph, uint32_t term) {
  const gp_text text = gp_term_text(&graph->terms, term);
  return json_stringn(text.bytes + 1, text.length - 2);
}

json_t *gp_predicates_to_json(const gp_graph *graph, const gp_link_counts *links, bool crossing) {
  json_t *iris = json_array();
  for (uint32_t p = 0; links && p < graph->predicate_count; p++)
    if (links[p].links > 0 && (links[p].cut > 0) == crossing)
      iris = gp_json_append(iris, iri_of(graph, graph->predicate_terms[p]));
  return iris;
}

/* The steps from `*next` on that have this depth, each with those below it. */
static json_t *trails_json(const gp_placement *placement, uint32_t *next, uint32_t depth) {
  json_t *steps = json_array();
  while (*next < placement->trail_step_count && placement->trails[*next].depth == depth) {
    const gp_trail_step *step = &placement->trails[(*next)++];
    steps = gp_json_append(steps, json_pack("{ss? ss so}", "predicate", step->iri, "direction",
                                            directions[step->reverse], "next",
                                            trails_json(placement, next, depth + 1)));
  }
  return steps;
}

json_t *gp_guarantee_to_json(const gp_graph *graph, const gp_placement *placement) {
  const gp_guarantee *guarantee = &placement->guarantee;
  json_t *attach = json_array();
  for (unsigned bit = 0; attachments[bit]; bit++)
    if (guarantee->attach >> bit & 1U)
      attach = gp_json_append(attach, json_string(attachments[bit]));
  json_t *hops = json_array();
  for (uint32_t hop = 0; placement->owners && hop < guarantee->hop_count; hop++)
    hops = gp_json_append(hops, json_string(directions[guarantee->hops[hop] - GP_FORWARD]));
  json_t *classes = json_array();
  for (uint32_t i = 0; i < placement->merged_class_count; i++)
    classes = gp_json_append(classes, iri_of(graph, placement->merged_classes[i]));
  json_t *entering = json_array();
  for (uint32_t p = 0; placement->hubs.count > 0 && p < graph->predicate_count; p++)
    if (placement->hubs.entered[p])
      entering = gp_json_append(entering, iri_of(graph, graph->predicate_terms[p]));
  return json_pack("{sb so so so sb so sb so so}", "owners", placement->owners != NULL, "attach",
                   attach, "hops", hops, "internal_predicates",
                   gp_predicates_to_json(graph, placement->predicate_links, false), "closure",
                   guarantee->closure, "merged_classes", classes, "whole_chains",
                   guarantee->whole_chains, "trails", trails_json(placement, &(uint32_t){0}, 1),
                   "hub_predicates", entering);
}

static int word_at(const char *const *words, const json_t *array, size_t index) {
  return gp_word_index(words, json_string_value(json_array_get(array, index)));
}

static bool parse_attach(const json_t *array, gp_guarantee *guarantee) {
  for (size_t i = 0; i < json_array_size(array); i++) {
    const int bit = word_at(attachments, array, i);
    if (bit < 0)
      return false;
    guarantee->attach |= 1U << bit;
  }
  return json_is_array(array);
}

static bool parse_hops(const json_t *array, gp_guarantee *guarantee) {
  for (size_t i = 0; i < json_array_size(array); i++) {
    const int direction = word_at(directions, array, i);
    if (direction < 0 || i == GP_MAX_HOPS)
      return false;
    guarantee->hops[guarantee->hop_count++] = (uint8_t)(GP_FORWARD + direction);
  }
  return json_is_array(array);
}

static bool is_array_of_strings(const json_t *array) {
  for (size_t i = 0; i < json_array_size(array); i++)
    if (!json_is_string(json_array_get(array, i)))
      return false;
  return json_is_array(array);
}

/* Counts the steps, and lists them if there is room. Returns false if one is malformed. */
static bool parse_trails(const json_t *array, uint32_t depth, gp_trail_step *steps,
                         uint32_t *count) {
  for (size_t i = 0; i < json_array_size(array); i++) {
    const json_t *step = json_array_get(array, i), *predicate = json_object_get(step, "predicate");
    const int way =
        gp_word_index(directions, json_string_value(json_object_get(step, "direction")));
    if (depth > GP_MAX_TRAIL_DEPTH || (way != 0 && way != 1) ||
        !(json_is_null(predicate) || json_is_string(predicate)))
      return false;
    if (steps)
      steps[*count] = (gp_trail_step){json_string_value(predicate), GP_NONE, depth, way};
    ++*count;
    if (!parse_trails(json_object_get(step, "next"), depth + 1, steps, count))
      return false;
  }
  return json_is_array(array);
}

gp_trail_step *gp_stated_trails(gp_scope *scope, const gp_stated_guarantee *guarantee) {
  gp_trail_step *steps = gp_scope_alloc(scope, guarantee->trail_step_count, sizeof *steps);
  if (steps)
    parse_trails(guarantee->trails, 1, steps, &(uint32_t){0});
  return steps;
}

const char *gp_guarantee_from_json(const json_t *json, gp_stated_guarantee *guarantee) {
  const json_t *owners = json_object_get(json, "owners");
  *guarantee = (gp_stated_guarantee){
      .has_owners = json_is_true(owners),
      .internal_predicates = json_object_get(json, "internal_predicates"),
      .merged_classes = json_object_get(json, "merged_classes"),
      .hub_predicates = json_object_get(json, "hub_predicates"),
      .trails = json_object_get(json, "trails"),
      .around = {.closure = json_is_true(json_object_get(json, "closure")),
                 .whole_chains = json_is_true(json_object_get(json, "whole_chains"))},
  };
  if (!json_is_boolean(owners))
    return "guarantee.owners";
  if (!parse_attach(json_object_get(json, "attach"), &guarantee->around))
    return "guarantee.attach";
  if (!parse_hops(json_object_get(json, "hops"), &guarantee->around) ||
      (guarantee->around.hop_count > 0) != guarantee->has_owners)
    return "guarantee.hops";
  if (!is_array_of_strings(guarantee->internal_predicates))
    return "guarantee.internal_predicates";
  if (guarantee->has_owners ? guarantee->around.whole_chains : guarantee->around.closure)
    return guarantee->has_owners ? "guarantee.whole_chains" : "guarantee.closure";
  if (!is_array_of_strings(guarantee->merged_classes) ||
      (json_array_size(guarantee->merged_classes) > 0 && !guarantee->around.closure))
    return "guarantee.merged_classes";
  if (guarantee->trails &&
      (!parse_trails(guarantee->trails, 1, NULL, &guarantee->trail_step_count) ||
       (guarantee->trail_step_count > 0 && !guarantee->has_owners)))
    return "guarantee.trails";
  if (guarantee->hub_predicates && (!is_array_of_strings(guarantee->hub_predicates) ||
                                    (gp_has_hubs(guarantee) && !guarantee->has_owners)))
    return "guarantee.hub_predicates";
  return NULL;
}
