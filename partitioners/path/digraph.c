#include "partitioners/path/digraph.h"

#include <string.h>

static gp_arcs collect_arcs(const gp_job *job, gp_scope *scope) {
  const gp_graph graph = *job->graph;
  const gp_vertices vertices = job->placement->vertices;
  uint64_t *offsets = gp_scope_alloc(scope, (size_t)vertices.count + 1, sizeof *offsets);
  uint32_t *targets = gp_scope_alloc(scope, vertices.link_count + 1, sizeof *targets);
  uint32_t *seen = gp_alloc_zeroed(job->ctx, vertices.count, sizeof *seen); /* by whom, plus 1 */
  uint64_t count = 0;
  for (uint32_t v = 0; offsets && targets && seen && v <= vertices.count; v++) {
    offsets[v] = count;
    if (v == vertices.count)
      break;
    seen[v] = v + 1;
    for (uint64_t t = graph.offsets[vertices.terms[v]], end = graph.offsets[vertices.terms[v] + 1];
         t < end; t++)
      if (gp_is_link(vertices.rule, graph.predicates[t], graph.objects[t])) {
        const uint32_t target = targets[count] = vertices.of_term[graph.objects[t]];
        count += seen[target] != v + 1;
        seen[target] = v + 1;
      }
  }
  gp_free(job->ctx, seen);
  return (gp_arcs){vertices.count, count, offsets, targets};
}

static gp_arcs reversed(const gp_arcs *arcs, gp_scope *scope) {
  const uint32_t n = arcs->vertex_count;
  uint64_t *offsets = gp_scope_zeroed(scope, (size_t)n + 2, sizeof *offsets);
  uint32_t *targets = gp_scope_alloc(scope, arcs->arc_count, sizeof *targets);
  if (gp_status(scope->ctx))
    return (gp_arcs){0};
  for (uint64_t a = 0; a < arcs->arc_count; a++)
    offsets[(size_t)arcs->targets[a] + 2]++;
  for (size_t v = 0; v < n; v++)
    offsets[v + 2] += offsets[v + 1];
  for (uint32_t v = 0; v < n; v++)
    for (uint64_t a = arcs->offsets[v], end = arcs->offsets[v + 1]; a < end; a++)
      targets[offsets[arcs->targets[a] + 1]++] = v;
  return (gp_arcs){n, arcs->arc_count, offsets, targets};
}

/* "Depth-First Search and Linear Graph Algorithms" (Tarjan), with a stack of its own. */
typedef struct {
  uint32_t vertex, position, next_arc;
} frame;

typedef struct {
  gp_digraph *graph;
  /* 0 before a vertex is seen; then the lowest position in `open` that it reaches, plus 1; GP_NONE
   * once its component is known. */
  uint32_t *low;
  uint32_t *open, open_count;
  frame *frames;
} search;

static void close_component(search *s, uint32_t position) {
  uint32_t name = GP_NONE;
  for (uint32_t i = position; i < s->open_count; i++)
    name = s->open[i] < name ? s->open[i] : name;
  uint32_t *next_member = s->graph->next_member;
  next_member[name] = GP_NONE;
  for (; s->open_count > position; s->open_count--) {
    const uint32_t v = s->open[s->open_count - 1];
    s->graph->component[v] = name;
    s->low[v] = GP_NONE;
    if (v != name) {
      next_member[v] = next_member[name];
      next_member[name] = v;
    }
  }
}

static frame enter(search *s, uint32_t v) {
  s->open[s->open_count++] = v;
  s->low[v] = s->open_count;
  return (frame){v, s->open_count - 1, 0};
}

static void search_from(search *s, uint32_t root) {
  const gp_arcs out = s->graph->out;
  uint32_t depth = 0;
  for (s->frames[depth++] = enter(s, root); depth > 0;) {
    frame *top = &s->frames[depth - 1];
    const uint32_t v = top->vertex;
    uint32_t low = s->low[v];
    uint64_t a = out.offsets[v] + top->next_arc;
    for (; a < out.offsets[v + 1] && s->low[out.targets[a]] != 0; a++)
      low = s->low[out.targets[a]] < low ? s->low[out.targets[a]] : low;
    s->low[v] = low;
    top->next_arc = (uint32_t)(a - out.offsets[v]);
    if (a < out.offsets[v + 1]) {
      s->frames[depth++] = enter(s, out.targets[a]);
      continue;
    }
    if (low == top->position + 1)
      close_component(s, top->position);
    depth--;
  }
}

static bool is_entered(const gp_digraph *g, uint32_t component) {
  for (uint32_t v = component; v != GP_NONE; v = g->next_member[v])
    for (uint64_t a = g->in.offsets[v]; a < g->in.offsets[v + 1]; a++)
      if (g->component[g->in.targets[a]] != component)
        return true;
  return false;
}

static void find_components(gpart_context *ctx, gp_digraph *graph) {
  const uint32_t n = graph->out.vertex_count;
  gp_scope scope = {.ctx = ctx};
  search s = {graph, gp_scope_zeroed(&scope, n, sizeof(uint32_t)),
              gp_scope_alloc(&scope, n, sizeof(uint32_t)), 0,
              gp_scope_alloc(&scope, n, sizeof(frame))};
  for (uint32_t v = 0; s.low && s.open && s.frames && v < n; v++)
    if (s.low[v] == 0)
      search_from(&s, v);
  gp_scope_close(&scope);
}

gpart_status gp_digraph_build(const gp_job *job, gp_scope *scope, gp_digraph *graph) {
  const uint32_t n = job->placement->vertices.count;
  *graph = (gp_digraph){.out = collect_arcs(job, scope),
                        .component = gp_scope_alloc(scope, n, sizeof(uint32_t)),
                        .next_member = gp_scope_alloc(scope, n, sizeof(uint32_t)),
                        .starts = gp_scope_alloc(scope, n, sizeof(uint32_t))};
  if (gp_status(job->ctx))
    return gp_status(job->ctx);
#pragma omp parallel sections num_threads(job->ctx->threads > 1 ? 2 : 1)
  {
#pragma omp section
    graph->in = reversed(&graph->out, scope);
#pragma omp section
    find_components(job->ctx, graph);
  }
  if (gp_status(job->ctx))
    return gp_status(job->ctx);
  for (uint32_t v = 0; v < n; v++)
    if (graph->component[v] == v && !is_entered(graph, v))
      graph->starts[graph->start_count++] = v;
  return GPART_OK;
}

gpart_status gp_spread_labels(gpart_context *ctx, const gp_digraph *graph,
                              const uint32_t *start_labels, uint32_t *labels, bool *mixed) {
  const gp_arcs out = graph->out;
  /* A vertex is queued when it is first reached, and again when it turns mixed. */
  uint32_t *queue = gp_alloc(ctx, out.vertex_count, (mixed ? 2 : 1) * sizeof *queue);
  if (!queue)
    return gp_status(ctx);
  memset(labels, 0xFF, out.vertex_count * sizeof *labels);
  uint64_t count = 0;
  for (; count < graph->start_count; count++) {
    queue[count] = graph->starts[count];
    labels[queue[count]] = start_labels[count];
  }
  for (uint64_t i = 0; i < count; i++) {
    const uint32_t v = queue[i];
    for (uint64_t a = out.offsets[v], end = out.offsets[v + 1]; a < end; a++) {
      const uint32_t u = out.targets[a];
      const bool first = labels[u] == GP_NONE;
      labels[u] = first ? labels[v] : labels[u];
      const bool turns = mixed && !mixed[u] && (mixed[v] || labels[u] != labels[v]);
      if (turns)
        mixed[u] = true;
      if (first || turns)
        queue[count++] = u;
    }
  }
  gp_free(ctx, queue);
  return GPART_OK;
}
