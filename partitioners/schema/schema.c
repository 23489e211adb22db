/* Schema clustering: "Efficient SPARQL Query Evaluation In a Database Cluster" (Du, Bian, Chen,
 * Du). Subjects with like predicate sets form a cluster, which is spread over the parts. */
#include "host/containers/order.h"
#include "partitioners/common/methods.h"
#include "partitioners/schema/steps.h"

/* By default a cluster needs this fraction of the subjects, which keeps the manifest short. */
enum { MOST_CLUSTERS = 1000 };

static gpart_status find_sets(const gp_job *job, gp_scope *scope, gp_predicate_sets *sets) {
  const gp_graph *graph = job->graph;
  uint32_t *set = gp_scope_alloc(scope, graph->predicate_count, sizeof *set);
  if (!set || !sets->of_term)
    return gp_status(job->ctx);
  for (uint32_t term = 0; term < graph->terms.count; term++) {
    size_t size = 0;
    for (uint64_t t = graph->offsets[term]; t < graph->offsets[term + 1]; t++)
      if (size == 0 || set[size - 1] != graph->predicates[t])
        set[size++] = graph->predicates[t];
    sets->of_term[term] = GP_NONE;
    if (size == 0)
      continue;
    const uint32_t found =
        gp_term_set_add(&sets->table, (gp_text){(const char *)set, size * sizeof *set});
    if (found == GP_NONE)
      break;
    sets->of_term[term] = found;
    sets->table.entries[found].value++;
    sets->subject_count++;
  }
  return gp_status(job->ctx);
}

/* Numbers the clusters by rank, with the small ones together as the last. Returns each set's. */
static const uint64_t *fuse_tail(const gp_job *job, gp_scope *scope, const gp_predicate_sets *sets,
                                 const uint32_t *ranked, const uint32_t *founders) {
  gp_schema_index *index = &job->placement->schema;
  const uint32_t count = sets->table.count, asked = job->options->schema.least_population;
  const uint32_t least = asked ? asked : (sets->subject_count - 1) / MOST_CLUSTERS + 1;
  uint32_t *populations = gp_scope_zeroed(scope, count, sizeof *populations);
  uint64_t *clusters = gp_scope_alloc(scope, count, sizeof *clusters);
  if (!populations || !clusters)
    return NULL;
  for (uint32_t s = 0; s < count; s++)
    populations[founders[s]] += sets->table.entries[s].value;
  for (uint32_t i = 0; i < count; i++)
    if (populations[ranked[i]] >= least)
      clusters[ranked[i]] = index->cluster_count++;
  index->fusion = GP_NONE;
  for (uint32_t s = 0; s < count; s++)
    if (populations[founders[s]] >= least)
      clusters[s] = clusters[founders[s]];
    else
      clusters[s] = index->fusion = index->cluster_count;
  index->cluster_count += index->fusion != GP_NONE;
  return clusters;
}

/* Counts each predicate's clusters or, once the lists have room, enters them. The offsets are kept
 * ahead of their places, so that entering leaves them right. */
static void list_clusters(const gp_job *job, const gp_predicate_sets *sets, const uint32_t *order,
                          const uint64_t *clusters, uint32_t *latest) {
  const gp_schema_index *index = &job->placement->schema;
  memset(latest, 0xFF, job->graph->predicate_count * sizeof *latest);
  for (uint32_t i = 0; i < sets->table.count; i++) {
    const gp_predicate_set set = gp_set_at(sets, order[i]);
    const uint32_t cluster = (uint32_t)clusters[order[i]];
    for (const uint32_t *p = set.predicates; p < set.predicates + set.size; p++) {
      if (latest[*p] == cluster)
        continue;
      latest[*p] = cluster;
      if (index->lists)
        index->lists[index->list_offsets[*p + 1]++] = cluster;
      else
        index->list_offsets[*p + 2]++;
    }
  }
}

/* The inverted lists of section IV-A. */
static gpart_status invert(const gp_job *job, gp_scope *scope, const gp_predicate_sets *sets,
                           const uint64_t *clusters) {
  gp_schema_index *index = &job->placement->schema;
  const size_t predicates = job->graph->predicate_count;
  const uint32_t *order = gp_order_by(scope, clusters, sets->table.count);
  uint32_t *latest = gp_scope_alloc(scope, predicates, sizeof *latest);
  index->list_offsets = gp_alloc_zeroed(job->ctx, predicates + 2, sizeof(uint64_t));
  if (gp_status(job->ctx))
    return gp_status(job->ctx);
  list_clusters(job, sets, order, clusters, latest);
  for (size_t p = 0; p < predicates; p++)
    index->list_offsets[p + 2] += index->list_offsets[p + 1];
  index->lists = gp_alloc(job->ctx, index->list_offsets[predicates + 1], sizeof(uint32_t));
  if (index->lists)
    list_clusters(job, sets, order, clusters, latest);
  return gp_status(job->ctx);
}

/* Leaves each subject's cluster where its set was. */
static void cluster_subjects(const gp_job *job, gp_scope *scope, const gp_predicate_sets *sets) {
  uint32_t *founders = gp_scope_alloc(scope, sets->table.count, sizeof *founders);
  const uint32_t *ranked = founders ? gp_cluster_sets(job, scope, sets, founders) : NULL;
  const uint64_t *clusters = ranked ? fuse_tail(job, scope, sets, ranked, founders) : NULL;
  if (!clusters || invert(job, scope, sets, clusters))
    return;
  for (uint32_t term = 0; term < job->graph->terms.count; term++)
    if (sets->of_term[term] != GP_NONE)
      sets->of_term[term] = (uint32_t)clusters[sets->of_term[term]];
}

gpart_status gp_schema(gp_job *job) {
  gp_schema_index *index = &job->placement->schema;
  index->segment_of = gp_alloc(job->ctx, job->graph->terms.count, sizeof(uint32_t));
  gp_scope scope = {.ctx = job->ctx};
  gp_predicate_sets sets = {.table.text.ctx = job->ctx, .of_term = index->segment_of};
  if (!find_sets(job, &scope, &sets))
    cluster_subjects(job, &scope, &sets);
  gp_term_set_free(&sets.table);
  return gp_scope_close(&scope) ? gp_status(job->ctx) : gp_place_segments(job);
}
