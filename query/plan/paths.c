/* Property paths run above the parts, and ask the owner of each vertex that they come to. */
#include "query/plan/builder.h"

#include "query/plan/describe.h"

/* What a path walks. */
enum { FORWARD = GP_FORWARD, REVERSE = GP_REVERSE, CROSSING = 4, ATTRIBUTES = 8 };

static unsigned survey(const gp_knowledge *knowledge, const gp_property_path *path, unsigned way) {
  if (path->kind == GP_PATH_NEGATED)
    return way | CROSSING | (knowledge->guarantee.attach ? ATTRIBUTES : 0);
  if (path->kind == GP_PATH_LINK) {
    const gp_facts *facts = &knowledge->facts[path->predicates[0]];
    const unsigned attach = knowledge->guarantee.attach;
    const bool attributes = ((attach & GP_ATTACH_TYPE) && facts->type) ||
                            ((attach & GP_ATTACH_LITERALS) && !facts->no_literals);
    return way | (facts->internal ? 0 : CROSSING) | (attributes ? ATTRIBUTES : 0);
  }
  return survey(knowledge, path->left, path->kind == GP_PATH_INVERSE ? GP_BOTH ^ way : way) |
         (path->right ? survey(knowledge, path->right, way) : 0);
}

bool gp_path_repeats(const gp_property_path *path) {
  return path && (path->kind == GP_PATH_ZERO_OR_MORE || path->kind == GP_PATH_ONE_OR_MORE ||
                  path->kind == GP_PATH_SEQUENCE || gp_path_repeats(path->left) ||
                  gp_path_repeats(path->right));
}

/* Why the path stays within a part, or NULL. */
static const char *staying(const gp_builder *b, const gp_property_path *path) {
  const gp_guarantee *guarantee = &b->catalogue->knowledge.guarantee;
  if (b->catalogue->part_count == 1)
    return "there is one part";
  if (!gp_path_repeats(path))
    return "it takes at most one step";
  const unsigned walked = survey(&b->catalogue->knowledge, path, FORWARD);
  if (guarantee->hop_count > 0 && !(walked & (CROSSING | ATTRIBUTES)))
    return "its predicates are internal";
  if (guarantee->closure && !(walked & ATTRIBUTES) && (walked & GP_BOTH) != GP_BOTH)
    return "a part stores all that its vertices reach";
  return NULL;
}

void gp_add_path(gp_builder *b, gp_chain *chain, const gp_node *node) {
  enum { TYPICAL_REACH = 10, TYPICAL_STARTS = 100000 };
  const char *reason = staying(b, node->path);
  b->plan->local &= reason != NULL;
  b->plan->joins_between_parts += !reason && !chain->has_data;
  b->plan->paths[b->plan->path_count] = node;
  b->plan->path_notes[b->plan->path_count++] =
      gp_scope_keep(b->scope, gp_format(b->scope->ctx, "the path from %s to %s %s%s",
                                        gp_atom_name(b->scope, b->query, node->from),
                                        gp_atom_name(b->scope, b->query, node->to),
                                        reason ? "stays in its part: " : "may leave its part",
                                        reason ? reason : ""));
  gp_chain_join(b, chain);
  gp_step *step = gp_add_step(b, chain, GP_STEP_PATH);
  step->node = node;
  step->slots[GP_S] = gp_slot_of(b->query, node->from);
  step->slots[GP_O] = gp_slot_of(b->query, node->to);
  gp_bits ends = {{0}};
  gp_node_variables(node, GP_CERTAIN, &ends);
  const bool anchored =
      !node->from.is_variable || !node->to.is_variable || gp_shared(&ends, &chain->certain);
  chain->rows *= anchored ? TYPICAL_REACH : TYPICAL_STARTS;
  chain->cost += chain->rows;
  gp_chain_bind(b, chain, &ends);
}
