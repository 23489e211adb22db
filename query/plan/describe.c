#include "query/plan/describe.h"

#include "host/containers/buffer.h"

static void add_atom(gp_buffer *out, const gp_query *query, gp_atom atom) {
  if (!atom.is_variable) {
    gp_buffer_add(out, query->constants[atom.index].bytes, query->constants[atom.index].length);
    return;
  }
  gp_buffer_add_string(out, query->variables[atom.index].hidden ? "" : "?");
  gp_buffer_add_string(out, query->variables[atom.index].name);
}

static void add_pattern(gp_buffer *out, const gp_query *query, const gp_pattern *pattern) {
  for (int position = 0; position < 3; position++) {
    gp_buffer_add_string(out, position ? " " : "");
    add_atom(out, query, pattern->at[position]);
  }
}

static const char *finish(gp_scope *scope, gp_buffer *out) {
  const bool whole = gp_buffer_add(out, "", 1);
  gp_scope_keep(scope, out->bytes);
  return whole ? out->bytes : "";
}

const char *gp_atom_name(gp_scope *scope, const gp_query *query, gp_atom atom) {
  gp_buffer out = {.ctx = scope->ctx};
  add_atom(&out, query, atom);
  return finish(scope, &out);
}

const char *gp_pattern_name(gp_scope *scope, const gp_query *query, const gp_pattern *pattern) {
  gp_buffer out = {.ctx = scope->ctx};
  add_pattern(&out, query, pattern);
  return finish(scope, &out);
}

static void add_guarantee(gp_buffer *out, const gp_guarantee *guarantee) {
  static const char *const ways[] = {"", "forward", "in reverse", "both ways"};
  gp_buffer_add_string(out, guarantee->closure ? "all that is reached going forward, and " : "");
  for (uint32_t hop = 0; hop < guarantee->hop_count; hop++) {
    gp_buffer_add_string(out, hop ? ", then one " : "a hop ");
    gp_buffer_add_string(out, ways[guarantee->hops[hop]]);
  }
}

/* A pattern outside the cover that shares a subject or object with one inside, or GP_NONE. */
static uint32_t first_beyond(const gp_query_graph *g, const gp_bits *cover, uint32_t *inside) {
  for (uint32_t i = 0; i < g->pattern_count; i++) {
    if (gp_has(cover, i))
      continue;
    GP_FOR_EACH (j, cover) {
      const bool at_subject = g->subjects[j] == g->subjects[i] || g->subjects[j] == g->objects[i];
      const bool at_object = g->objects[j] == g->subjects[i] || g->objects[j] == g->objects[i];
      *inside = j;
      if (at_subject ||
          (at_object && (g->is_root[g->objects[j]] || g->vertices[g->objects[j]].is_variable)))
        return i;
    }
  }
  return GP_NONE;
}

const char *gp_describe_cover(gp_scope *scope, const gp_query *query, gp_query_graph *g,
                              uint32_t root) {
  const gp_bits cover = gp_cover_of(g, root);
  gp_buffer out = {.ctx = scope->ctx};
  gp_buffer_add_string(&out, "one part owns");
  for (uint32_t v = 0; v < g->vertex_count; v++)
    if (g->marks[v] & GP_IN_CORE) {
      gp_buffer_add_string(&out, " ");
      add_atom(&out, query, g->vertices[v]);
    }
  gp_buffer_add_string(&out, " and stores ");
  add_guarantee(&out, &g->knowledge->guarantee);
  gp_buffer_add_string(&out,
                       g->knowledge->trail_step_count > 0 ? " and the workload's trails" : "");
  uint32_t inside = 0;
  const uint32_t beyond = first_beyond(g, &cover, &inside);
  if (beyond != GP_NONE) {
    const bool attribute = !gp_has(&g->link_only, inside) || !gp_has(&g->link_only, beyond);
    const uint32_t obstacle = gp_has(&g->link_only, inside) ? beyond : inside;
    const bool walked =
        g->objects[obstacle] == (obstacle == inside ? g->subjects[beyond] : g->objects[inside]) ||
        g->objects[inside] == g->objects[beyond];
    gp_buffer_add_string(&out, "; it may lack ");
    add_pattern(&out, query, &g->patterns[beyond]);
    gp_buffer_add_string(
        &out, gp_may_enter_hub(g->knowledge, &g->patterns[beyond]) && g->marks[g->objects[beyond]]
                  ? ", since its object may be a hub, whose links are stored with their subjects"
              : attribute && walked
                  ? ", since the way there may be an attribute, and those are not walked"
                  : ", which lies beyond that, past a crossing predicate or a hop");
  }
  return finish(scope, &out);
}
