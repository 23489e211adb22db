#include "partitioners/run/warnings.h"

#include "host/model/ranks.h"
#include "io/file/quote.h"
#include "partitioners/balance/loads.h"

#include <inttypes.h>
#include <string.h>

/* A shard is far above the mean if it is this many times what --imbalance allows. */
static const double far_above = 1.25, much_replication = 3;

typedef struct {
  const gp_job *job;
  gp_scope scope;
  uint64_t loads[GP_MAX_PARTS], primaries[GP_MAX_PARTS];
  uint64_t triples, stored, subjects;
  uint32_t k, fullest, emptiest, empty; /* the emptiest of those that store anything */
  double mean, allowed;                 /* the second as a multiple of the first */
} survey;

static const char *kept(survey *s, char *text) {
  return gp_scope_keep(&s->scope, text) ? text : "";
}

static uint64_t own_triples(const gp_graph *graph, uint32_t term) {
  return graph->offsets[term + 1] - graph->offsets[term];
}

static gpart_status take_survey(survey *s) {
  const gp_job *job = s->job;
  for (uint32_t part = 0; part < s->k; part++) {
    s->loads[part] = job->placement->parts[part].stored.count;
    s->primaries[part] = job->placement->parts[part].primaries;
  }
  for (uint32_t term = 0; term < job->graph->terms.count; term++)
    s->subjects += own_triples(job->graph, term) > 0;
  gp_sum_over_ranks(job->ctx, s->loads, s->k);
  gp_sum_over_ranks(job->ctx, s->primaries, s->k);
  gp_sum_over_ranks(job->ctx, &s->subjects, 1);
  for (uint32_t part = 0; part < s->k; part++) {
    s->stored += s->loads[part];
    s->triples += s->primaries[part];
    s->empty += s->loads[part] == 0;
    s->fullest = s->loads[part] > s->loads[s->fullest] ? part : s->fullest;
    if (s->loads[part] > 0 &&
        (s->loads[s->emptiest] == 0 || s->loads[part] < s->loads[s->emptiest]))
      s->emptiest = part;
  }
  s->mean = (double)s->stored / s->k;
  const gp_partition_options *options = job->options;
  s->allowed = (1 + options->imbalance) * (options->balance == GP_BALANCE_STORED ? 1 : far_above);
  if (options->tolerated > 0 && options->tolerated < s->allowed)
    s->allowed = options->tolerated;
  return gp_status(job->ctx);
}

/* The vertex of the fullest part with the most triples of its own or, given those counts, the most
 * links into it. GP_NONE if there is none, or no one rank knows. */
static uint32_t heaviest_vertex(const survey *s, const uint64_t *links_into) {
  const gp_placement *placement = s->job->placement;
  uint32_t heaviest = GP_NONE;
  uint64_t most = 0;
  for (uint32_t v = 0;
       placement->owners && !gp_is_slice(s->job->graph) && v < placement->vertices.count; v++) {
    const uint32_t term = placement->vertices.terms[v];
    const uint64_t weight = links_into ? links_into[term] : own_triples(s->job->graph, term);
    if (placement->owners[term] == s->fullest && weight > most) {
      most = weight;
      heaviest = term;
    }
  }
  return heaviest;
}

/* What helps where nothing more particular is to blame. */
static const char *evening_remedy(const survey *s) {
  const gp_job *job = s->job;
  if (gp_is_slice(job->graph))
    return "several ranks do not even the parts; run gpart on one node, with --split-hubs";
  if (!job->placement->owners)
    return "use a method with owners, such as --algo brgp --split-hubs";
  if (gp_stores_in_reverse(job->placement) && !job->options->split_hubs)
    return "use --split-hubs";
  if (job->evening == GP_EVENS_NOT && !job->options->split_hubs)
    return "use --algo brgp --split-hubs, which evens the parts";
  if (job->options->balance != GP_BALANCE_STORED)
    return "use --balance stored";
  return job->placement->guarantee.hop_count > 1 ? "use fewer parts, or fewer --hops"
                                                 : "use fewer parts";
}

static const char *blame_a_vertex(survey *s) {
  const gp_job *job = s->job;
  const gp_graph *graph = job->graph;
  const uint32_t subject = heaviest_vertex(s, NULL);
  if (subject != GP_NONE && own_triples(graph, subject) > 1 &&
      (double)own_triples(graph, subject) > (1 + job->options->imbalance) * s->mean)
    return kept(s,
                gp_format(job->ctx,
                          "%s alone is the subject of %" PRIu64
                          " triples, which are never parted; use fewer parts",
                          gp_quote_term(&graph->terms, subject).text, own_triples(graph, subject)));
  if (!gp_stores_in_reverse(job->placement) || job->options->split_hubs || subject == GP_NONE)
    return NULL;
  const uint64_t *links = gp_count_links_into(&s->scope, graph, job->placement->vertices.rule);
  const uint32_t hub = links ? heaviest_vertex(s, links) : GP_NONE;
  if (hub == GP_NONE || links[hub] <= gp_usual_hub_links(s->triples, s->k))
    return NULL;
  return kept(s, gp_format(job->ctx,
                           "it stores the links into hubs such as %s, which has %" PRIu64
                           "; use --split-hubs",
                           gp_quote_term(&graph->terms, hub).text, links[hub]));
}

static const char *too_few_subjects(survey *s) {
  return kept(s, gp_format(s->job->ctx, "the graph has only %" PRIu64 " subject%s; use fewer parts",
                           s->subjects, s->subjects == 1 ? "" : "s"));
}

static const char *why_too_full(survey *s) {
  const gp_job *job = s->job;
  const char *vertex = blame_a_vertex(s);
  if (vertex)
    return vertex;
  if (s->subjects < 4ULL * s->k)
    return too_few_subjects(s);
  if ((double)s->loads[s->fullest] < s->mean + 1)
    return "that is the mean rounded up to whole triples; use fewer parts";
  const bool closure = gp_has_merged_vertices(&job->placement->guarantee);
  const bool replicas = (double)s->primaries[s->fullest] * s->k <= s->allowed * (double)s->triples;
  const char *cause =
      closure
          ? "a part stores all that its start vertices reach, and some reach far more than others"
      : strcmp(job->placement->method, "property") == 0
          ? "a predicate is never parted, and some have many triples"
      : replicas ? "some vertices draw in far more replicas than others"
      : job->options->balance == GP_BALANCE_VERTICES
          ? "--balance vertices does not weigh the triples"
      : job->evening == GP_EVENS_AND_REFINES || job->options->balance == GP_BALANCE_STORED
          ? "the subjects are too heavy to be packed evenly"
          : "the hash function put many triples together";
  const bool stuck = closure && job->options->balance == GP_BALANCE_STORED;
  return kept(s, gp_format(job->ctx, "%s; %s", cause,
                           stuck ? "use --algo brgp --split-hubs" : evening_remedy(s)));
}

static const char *why_too_empty(survey *s) {
  const gp_job *job = s->job;
  if (s->subjects < 4ULL * s->k)
    return too_few_subjects(s);
  if (gp_has_merged_vertices(&job->placement->guarantee))
    return "the graph has few start vertices, or they reach unlike shares of it; use --algo brgp "
           "--split-hubs";
  if (strcmp(job->placement->method, "property") == 0)
    return "a predicate is never parted, and there are too few large ones; use fewer parts, or "
           "--algo brgp";
  if (job->options->balance != GP_BALANCE_STORED || job->evening == GP_EVENS_NOT ||
      gp_is_slice(job->graph))
    return kept(s, gp_format(job->ctx, "the method does not weigh what a part stores; %s",
                             evening_remedy(s)));
  if ((double)s->loads[s->fullest] > s->allowed * s->mean)
    return "the fullest parts have taken its share; use fewer parts";
  return kept(s,
              gp_format(job->ctx, "the other parts have taken up the slack; use --imbalance %.1g",
                        (1 - GP_LIGHT_SHARE) / 2 / (s->k - 1)));
}

static void warn_of_replication(survey *s) {
  const gp_job *job = s->job;
  const gp_placement *placement = job->placement;
  const char *cause =
      gp_has_merged_vertices(&placement->guarantee)
          ? "so much can be reached from each part's vertices; use --algo brgp or mpc"
      : placement->trail_step_count > 0
          ? "the workload's trails reach far; --max-replication sets a budget for them"
      : gp_stores_in_reverse(placement) && !job->options->split_hubs && !gp_is_slice(job->graph)
          ? "the hops reach far, and through hubs; use fewer --hops, or --split-hubs"
          : "the hops reach far; use fewer --hops";
  gp_warn(job->ctx, "each triple is stored %.1f times on average, since %s",
          (double)s->stored / (double)s->triples, cause);
}

gpart_status gp_warn_of_poor_result(const gp_job *job) {
  survey s = {job, {.ctx = job->ctx}, .k = job->placement->part_count};
  if (take_survey(&s) || s.triples == 0)
    return gp_scope_close(&s.scope);
  const double largest = (double)s.loads[s.fullest] / s.mean,
               smallest = (double)s.loads[s.emptiest] / s.mean;
  const double share = (double)s.loads[s.fullest] / (double)s.triples;
  if (gp_has_merged_vertices(&job->placement->guarantee) && share > 0.5 && share * s.k > 1.5)
    gp_warn(job->ctx,
            "a part stores %.0f%% of the graph, since so much can be reached from its vertices, as "
            "in one big cycle; --algo mpc or brgp suits such a graph better",
            100 * share);
  else if (largest > s.allowed)
    gp_warn(job->ctx, "the largest shard is %.2f times the mean: %s", largest, why_too_full(&s));
  if (s.empty > 0)
    gp_warn(job->ctx, "%u of the %u parts %s empty: %s", s.empty, s.k, s.empty == 1 ? "is" : "are",
            why_too_empty(&s));
  else if (smallest < GP_LIGHT_SHARE && largest <= s.allowed &&
           job->options->imbalance < GP_LIGHT_SHARE)
    gp_warn(job->ctx, "the smallest shard is %.2f times the mean: %s", smallest, why_too_empty(&s));
  if ((double)s.stored > much_replication * (double)s.triples)
    warn_of_replication(&s);
  return gp_scope_close(&s.scope);
}
