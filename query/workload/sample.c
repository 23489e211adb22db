/* Shapes drawn from the graph itself, to judge methods by when there is no workload. */
#include "kernels/rules/hash.h"
#include "query/workload/workload.h"

enum { SAMPLES = 400, ATTEMPTS = 20 * SAMPLES, MOST_LINKS = 4, FORK_ONE_IN = 4 };

typedef struct {
  const gp_graph *graph;
  gp_link_rule rule;
  gp_workload *workload;
  uint64_t seed, draws;

  gp_pattern patterns[MOST_LINKS];
  uint64_t triples[MOST_LINKS];
  uint32_t terms[MOST_LINKS + 1]; /* what each variable was drawn as */
  uint32_t count;
} sampler;

static uint64_t draw(sampler *s, uint64_t below) {
  return gp_derive_seed(s->seed, s->draws++) % below;
}

/* Adds the triple's predicate between a variable and a new one, if the triple is a link. */
static void add_link(sampler *s, uint64_t triple, uint32_t variable, bool into,
                     uint32_t other_end) {
  const gp_graph *graph = s->graph;
  const uint32_t predicate = graph->predicates[triple];
  if (!gp_is_link(s->rule, predicate, graph->objects[triple]))
    return;
  const gp_text spelling = gp_term_text(&graph->terms, graph->predicate_terms[predicate]);
  const gp_atom old = {true, variable}, fresh = {true, s->count + 1};
  s->patterns[s->count] =
      (gp_pattern){{into ? fresh : old,
                    {false, gp_term_set_add(&s->workload->predicates, spelling)},
                    into ? old : fresh}};
  s->triples[s->count] = triple;
  s->terms[++s->count] = other_end;
}

/* Goes on from a vertex that is there, or adds a second link into one by the same predicate. */
static void grow(sampler *s) {
  const gp_graph *graph = s->graph;
  const uint32_t variable = (uint32_t)draw(s, s->count + 1), term = s->terms[variable];
  const uint64_t triples = graph->offsets[term + 1] - graph->offsets[term];
  if (variable > 0 && s->patterns[variable - 1].at[GP_O].index == variable &&
      draw(s, FORK_ONE_IN) == 0) {
    add_link(s, s->triples[variable - 1], variable, true,
             s->terms[s->patterns[variable - 1].at[GP_S].index]);
  } else if (triples > 0) {
    const uint64_t triple = graph->offsets[term] + draw(s, triples);
    add_link(s, triple, variable, false, graph->objects[triple]);
  }
}

gpart_status gp_workload_sample(gpart_context *ctx, const gp_graph *graph, gp_link_rule rule,
                                uint64_t seed, gp_workload *workload) {
  gp_workload_init(ctx, workload);
  sampler s = {graph, rule, workload, .seed = seed};
  for (int attempt = 0; graph->triple_count > 0 && attempt < ATTEMPTS &&
                        workload->queries < SAMPLES && !gp_status(ctx);
       attempt++) {
    const uint64_t triple = draw(&s, graph->triple_count), wanted = 2 + draw(&s, MOST_LINKS - 1);
    s.count = 0;
    s.terms[0] = gp_row_of(graph->offsets, graph->terms.count, 0, triple);
    add_link(&s, triple, 0, false, graph->objects[triple]);
    for (int tries = 0; tries < 4 * MOST_LINKS && s.count > 0 && s.count < wanted; tries++)
      grow(&s);
    if (s.count > 1 && !gp_status(ctx))
      gp_workload_add(workload, &(gp_query_shape){"sampled", 1, false, s.count, 1, s.patterns,
                                                  &(gp_block){0, s.count, GP_NONE}});
  }
  return gp_status(ctx);
}
