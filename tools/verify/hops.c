/* A breadth-first search from each part's own vertices, one part at a time. */
#include "tools/verify/audit.h"

/* The triples into each term. */
typedef struct {
  uint64_t *offsets;
  uint32_t *subjects;
  uint64_t *triples;
} incoming;

typedef struct {
  const gp_audit *audit;
  const incoming *links;
  const gp_trail_step *trails; /* with terms for predicates */
  const gp_part_view *part;
  bool *reached;   /* for each term */
  uint32_t *queue; /* the vertices reached */
  uint32_t count;
  bool *needed; /* for each of the part's rows */
  uint64_t last_row;
} search;

static gpart_status invert_links(gp_scope *scope, const gp_audit *audit, incoming *links) {
  const gp_graph *graph = &audit->all.graph;
  uint64_t *offsets = gp_scope_zeroed(scope, (size_t)graph->terms.count + 2, sizeof *offsets);
  if (!offsets)
    return gp_status(audit->ctx);
  for (uint64_t t = 0; t < graph->triple_count; t++)
    offsets[(size_t)graph->objects[t] + 2]++;
  for (size_t term = 0; term < graph->terms.count; term++)
    offsets[term + 2] += offsets[term + 1];
  const uint64_t count = offsets[graph->terms.count + 1];
  *links = (incoming){offsets, gp_scope_alloc(scope, count, sizeof(uint32_t)),
                      gp_scope_alloc(scope, count, sizeof(uint64_t))};
  if (!links->subjects || !links->triples)
    return gp_status(audit->ctx);
  for (uint32_t subject = 0; subject < graph->terms.count; subject++)
    for (uint64_t t = graph->offsets[subject]; t < graph->offsets[subject + 1]; t++) {
      const uint64_t at = offsets[graph->objects[t] + 1]++;
      links->subjects[at] = subject;
      links->triples[at] = t;
    }
  return GPART_OK;
}

static void reach(search *self, uint32_t vertex) {
  if (!self->reached[vertex])
    self->queue[self->count++] = vertex;
  self->reached[vertex] = true;
}

static void need(search *self, gp_spo triple) {
  self->last_row = gp_part_find(self->part, triple, self->last_row + 1);
  if (self->last_row != GP_NO_TRIPLE)
    self->needed[self->last_row] = true;
  else if (!gp_status(self->audit->ctx))
    gp_refute(self->audit, "part %u is missing a triple that the guarantee promises: %s",
              self->part->index, gp_audit_quote(self->audit, triple).text);
}

/* With the links into hubs. */
static void need_attributes(search *self, uint32_t vertex) {
  const gp_graph *graph = &self->audit->all.graph;
  for (uint64_t t = graph->offsets[vertex]; t < graph->offsets[vertex + 1]; t++)
    if (!self->audit->is_link[t] || self->audit->is_hub[graph->objects[t]])
      need(self, gp_graph_triple(graph, vertex, t));
}

static void step_forward(search *self, uint32_t vertex) {
  const gp_graph *graph = &self->audit->all.graph;
  for (uint64_t t = graph->offsets[vertex]; t < graph->offsets[vertex + 1]; t++) {
    need(self, gp_graph_triple(graph, vertex, t));
    if (self->audit->is_link[t])
      reach(self, graph->objects[t]);
  }
}

static void step_in_reverse(search *self, uint32_t vertex) {
  const incoming *links = self->links;
  for (uint64_t i = links->offsets[vertex]; i < links->offsets[vertex + 1]; i++) {
    if (!self->audit->is_link[links->triples[i]] || self->audit->is_hub[vertex])
      continue;
    need(self, gp_graph_triple(&self->audit->all.graph, links->subjects[i], links->triples[i]));
    reach(self, links->subjects[i]);
  }
}

static void forget_reached(search *self) {
  while (self->count > 0)
    self->reached[self->queue[--self->count]] = false;
}

static void start_from_owned(search *self) {
  const gp_part_view *part = self->part;
  forget_reached(self);
  for (uint32_t i = 0; i < part->terms.count; i++)
    if (part->term_flags[i] & GP_TERM_OWNED) {
      reach(self, part->term_ids[i]);
      need_attributes(self, part->term_ids[i]);
    }
}

/* Takes one step from each of the terms, and leaves those that it reaches in the queue. */
static void step_along(search *self, const gp_trail_step *step, const uint32_t *terms,
                       uint32_t count) {
  const gp_graph *graph = &self->audit->all.graph;
  const uint64_t *offsets = step->reverse ? self->links->offsets : graph->offsets;
  forget_reached(self);
  for (const uint32_t *term = terms; term < terms + count; term++)
    for (uint64_t i = offsets[*term]; i < offsets[*term + 1]; i++) {
      const gp_spo triple =
          step->reverse ? gp_graph_triple(graph, self->links->subjects[i], self->links->triples[i])
                        : gp_graph_triple(graph, *term, i);
      if (step->iri && triple.predicate != step->predicate)
        continue;
      if (step->reverse && self->audit->is_hub[*term] &&
          self->audit->is_link[self->links->triples[i]])
        continue;
      need(self, triple);
      reach(self, step->reverse ? triple.subject : triple.object);
    }
}

/* Walks the steps of this depth from what is in the queue. Returns the first step past them. */
static uint32_t walk_trails(search *self, uint32_t next, uint32_t depth) {
  const uint32_t steps = self->audit->all.folder.guarantee.trail_step_count, count = self->count;
  uint32_t *terms = gp_alloc(self->audit->ctx, count, sizeof *terms);
  for (uint32_t i = 0; terms && i < count; i++)
    terms[i] = self->queue[i];
  while (terms && next < steps && self->trails[next].depth == depth) {
    step_along(self, &self->trails[next], terms, count);
    next = walk_trails(self, next + 1, depth + 1);
  }
  gp_free(self->audit->ctx, terms);
  return terms ? next : steps;
}

static void expand(search *self) {
  const gp_guarantee *guarantee = &self->audit->all.folder.guarantee.around;
  if (self->audit->all.folder.guarantee.trail_step_count > 0) {
    start_from_owned(self);
    walk_trails(self, 0, 1);
  }
  if (guarantee->closure) {
    start_from_owned(self);
    for (uint32_t i = 0; i < self->count; i++)
      step_forward(self, self->queue[i]);
  }
  start_from_owned(self);
  uint32_t forward = 0, reverse = 0; /* the vertices that have made such a step already */
  for (uint32_t hop = 0; hop < guarantee->hop_count; hop++) {
    const uint32_t so_far = self->count;
    for (; (guarantee->hops[hop] & GP_FORWARD) && forward < so_far; forward++)
      step_forward(self, self->queue[forward]);
    for (; (guarantee->hops[hop] & GP_REVERSE) && reverse < so_far; reverse++)
      step_in_reverse(self, self->queue[reverse]);
  }
}

static void check_part(search *self, const gp_part_view *part) {
  gpart_context *ctx = self->audit->ctx;
  self->part = part;
  self->needed = gp_alloc_zeroed(ctx, part->triple_count, sizeof(bool));
  if (!self->needed)
    return;
  expand(self);
  for (uint64_t row = 0; row < part->triple_count; row++)
    if (!self->needed[row] && !gp_status(ctx))
      gp_refute(self->audit, "part %u holds an extra triple, which its hops do not reach: %s",
                part->index, gp_audit_quote(self->audit, gp_part_triple(part, row)).text);
  gp_free(ctx, self->needed);
}

static void check_parts(const gp_audit *audit, const incoming *links, const gp_trail_step *trails) {
  gpart_context *ctx = audit->ctx;
  const uint32_t k = audit->all.folder.part_count, terms = audit->all.graph.terms.count;
#pragma omp parallel num_threads(k < (uint32_t)ctx->threads ? (int)k : ctx->threads)
  {
    gp_scope scope = {.ctx = ctx};
    search self = {audit, links, trails, .reached = gp_scope_zeroed(&scope, terms, sizeof(bool)),
                   .queue = gp_scope_alloc(&scope, terms, sizeof(uint32_t))};
#pragma omp for schedule(dynamic)
    for (uint32_t part = 0; part < k; part++)
      if (!gp_status(ctx))
        check_part(&self, &audit->all.parts[part]);
    gp_scope_close(&scope);
  }
}

gpart_status gp_audit_hops(gp_audit *audit) {
  gp_scope scope = {.ctx = audit->ctx};
  incoming links = {0};
  const gp_stated_guarantee *guarantee = &audit->all.folder.guarantee;
  gp_trail_step *trails = gp_stated_trails(&scope, guarantee);
  for (uint32_t i = 0; trails && i < guarantee->trail_step_count; i++)
    trails[i].predicate = trails[i].iri ? gp_audit_find_iri(audit, trails[i].iri) : GP_NONE;
  if (trails && guarantee->has_owners && !invert_links(&scope, audit, &links))
    check_parts(audit, &links, trails);
  return gp_scope_close(&scope);
}
