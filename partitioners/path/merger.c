#include "partitioners/path/merger.h"

#include "partitioners/common/pack.h"

#include <string.h>

/* A component, and how far the search for its unsettled parents has come. */
typedef struct gp_merger_frame {
  uint32_t member, next_arc;
} frame;

gpart_status gp_merger_new(const gp_job *job, gp_scope *scope, const gp_digraph *graph,
                           gp_merger *merger) {
  const uint32_t n = graph->out.vertex_count, starts = graph->start_count, k = job->options->parts;
  *merger = (gp_merger){graph,
                        gp_scope_alloc(scope, starts, sizeof(gp_group)),
                        (uint32_t)(((uint64_t)starts + k - 1) / k),
                        gp_part_limit(job->graph->triple_count, k, job->options->imbalance),
                        .verdicts = gp_scope_alloc(scope, n, sizeof(uint32_t)),
                        .settled = gp_scope_alloc(scope, n, sizeof(uint32_t)),
                        .hooked = gp_scope_alloc(scope, starts, sizeof(uint32_t)),
                        .frames = gp_scope_alloc(scope, n, sizeof(frame))};
  if (gp_status(job->ctx))
    return gp_status(job->ctx);
  uint32_t *indexes = merger->hooked, *first_start = merger->verdicts;
  for (uint32_t i = 0; i < starts; i++) {
    merger->groups[i] = (gp_group){i, 1, 0};
    indexes[i] = i;
  }
  if (gp_spread_labels(job->ctx, graph, indexes, first_start, NULL))
    return gp_status(job->ctx);
  const uint32_t *terms = job->placement->vertices.terms;
  for (uint32_t v = 0; v < n; v++)
    merger->groups[first_start[v]].triples +=
        job->graph->offsets[terms[v] + 1] - job->graph->offsets[terms[v]];
  memset(merger->verdicts, 0xFF, n * sizeof *merger->verdicts);
  for (uint32_t i = 0; i < starts; i++)
    merger->verdicts[graph->starts[i]] = i;
  return GPART_OK;
}

static void undo_unions(gp_merger *m, uint32_t unions) {
  while (m->now.unions > unions) {
    const uint32_t child = m->hooked[--m->now.unions];
    gp_group *parent = &m->groups[m->groups[child].parent];
    parent->size -= m->groups[child].size;
    parent->triples -= m->groups[child].triples;
    m->groups[child].parent = child;
  }
}

void gp_merger_undo(gp_merger *m, gp_merger_mark mark) {
  undo_unions(m, mark.unions);
  while (m->now.settled > mark.settled)
    m->verdicts[m->settled[--m->now.settled]] = GP_UNSETTLED;
}

/* The root of the two groups together, or GP_UNMERGED. */
static uint32_t unite(gp_merger *m, uint32_t a, uint32_t b) {
  gp_group *groups = m->groups;
  if (groups[a].size + groups[b].size > m->most_starts ||
      groups[a].triples + groups[b].triples > m->most_triples)
    return GP_UNMERGED;
  const uint32_t root = groups[a].size >= groups[b].size ? a : b, child = a ^ b ^ root;
  groups[child].parent = root;
  groups[root].size += groups[child].size;
  groups[root].triples += groups[child].triples;
  m->hooked[m->now.unions++] = child;
  return root;
}

/* All the component's parents have merged. */
static uint32_t unite_parents(gp_merger *m, uint32_t component) {
  const gp_digraph *g = m->graph;
  const uint32_t before = m->now.unions;
  uint32_t root = GP_UNSETTLED;
  for (uint32_t v = component; v != GP_NONE; v = g->next_member[v])
    for (uint64_t a = g->in.offsets[v], end = g->in.offsets[v + 1]; a < end; a++) {
      const uint32_t parent = g->component[g->in.targets[a]];
      if (parent == component)
        continue;
      const uint32_t other = gp_group_of(m, m->verdicts[parent]);
      root = root == GP_UNSETTLED || root == other ? other : unite(m, root, other);
      if (root == GP_UNMERGED) {
        undo_unions(m, before);
        return GP_UNMERGED;
      }
    }
  return root;
}

/* Advances to the next parent that has not merged, and returns it, or GP_NONE. */
static uint32_t next_obstacle(gp_merger *m, frame *f) {
  const gp_digraph *g = m->graph;
  const uint32_t component = g->component[f->member];
  for (;; f->next_arc = 0) {
    const uint64_t begin = g->in.offsets[f->member], end = g->in.offsets[f->member + 1];
    for (uint64_t a = begin + f->next_arc; a < end; a++) {
      const uint32_t parent = g->component[g->in.targets[a]];
      if (parent != component && m->verdicts[parent] >= GP_UNMERGED) {
        m->steps += a - begin - f->next_arc + 1;
        f->next_arc = (uint32_t)(a - begin);
        return parent;
      }
    }
    m->steps += end - begin - f->next_arc + 1;
    if (g->next_member[f->member] == GP_NONE)
      return GP_NONE;
    f->member = g->next_member[f->member];
  }
}

bool gp_merge(gp_merger *m, uint32_t vertex) {
  const uint32_t wanted = m->graph->component[vertex];
  uint32_t depth = 0;
  if (m->verdicts[wanted] == GP_UNSETTLED)
    m->frames[depth++] = (frame){wanted, 0};
  while (depth > 0) {
    const uint32_t obstacle = next_obstacle(m, &m->frames[depth - 1]);
    if (obstacle != GP_NONE && m->verdicts[obstacle] == GP_UNSETTLED) {
      m->frames[depth++] = (frame){obstacle, 0};
      continue;
    }
    const uint32_t component = m->graph->component[m->frames[--depth].member];
    m->verdicts[component] = obstacle == GP_NONE ? unite_parents(m, component) : GP_UNMERGED;
    m->settled[m->now.settled++] = component;
  }
  return m->verdicts[wanted] != GP_UNMERGED;
}
