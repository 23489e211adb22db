/* Data placement (section III-D): clusters are cut by subject hash, and their segments spread. */
#include "host/containers/heap.h"
#include "host/containers/order.h"
#include "host/runtime/threads.h"
#include "partitioners/common/text_hash.h"
#include "partitioners/schema/steps.h"

#define LEAST_SEGMENT_SHARE 0.01

typedef struct {
  uint64_t subjects, triples;
  uint32_t first, count; /* its segments */
} cluster;

typedef struct {
  gp_job *job;
  gp_schema_index *index;
  cluster *clusters;
  uint64_t *loads; /* of the parts */
} layout;

static uint64_t weigh(const gp_job *job, uint64_t subjects, uint64_t triples) {
  return job->options->balance == GP_BALANCE_VERTICES ? subjects : triples;
}

/* By default a segment is as small as the slack of a part, so that it fits the lightest one. More
 * than k would only put two of a cluster side by side. */
static uint32_t segments_for(const gp_job *job, const cluster *c, uint64_t total_weight) {
  const gp_partition_options *options = job->options;
  uint64_t count = 0;
  if (options->schema.segment_size) {
    count = (c->triples - 1) / options->schema.segment_size + 1;
  } else {
    const double share =
        options->imbalance > LEAST_SEGMENT_SHARE ? options->imbalance : LEAST_SEGMENT_SHARE;
    const uint64_t size = (uint64_t)(share * (double)total_weight / options->parts) + 1;
    count = (weigh(job, c->subjects, c->triples) - 1) / size + 1;
    count = count < options->parts ? count : options->parts;
  }
  return (uint32_t)(count < c->subjects ? count : c->subjects);
}

static gpart_status make_segments(const layout *l) {
  const gp_graph *graph = l->job->graph;
  gp_schema_index *index = l->index;
  uint64_t subjects = 0;
  for (uint32_t term = 0; term < graph->terms.count; term++)
    if (index->segment_of[term] != GP_NONE) {
      cluster *c = &l->clusters[index->segment_of[term]];
      c->subjects++;
      c->triples += graph->offsets[term + 1] - graph->offsets[term];
      subjects++;
    }
  for (cluster *c = l->clusters; c < l->clusters + index->cluster_count; c++) {
    c->first = index->segment_count;
    c->count = segments_for(l->job, c, weigh(l->job, subjects, graph->triple_count));
    index->segment_count += c->count;
  }
  index->segments = gp_alloc_zeroed(l->job->ctx, index->segment_count, sizeof(gp_segment));
  for (uint32_t c = 0; index->segments && c < index->cluster_count; c++)
    for (uint32_t i = 0; i < l->clusters[c].count; i++)
      index->segments[l->clusters[c].first + i].cluster = c;
  return gp_status(l->job->ctx);
}

/* A vertex that is no subject has no segment, and is hashed straight to a part. */
static void hash_vertices(const layout *l) {
  const gp_job *job = l->job;
  const gp_vertices *vertices = &job->placement->vertices;
  uint32_t *segment_of = l->index->segment_of, *owners = job->placement->owners;
#pragma omp parallel for num_threads(gp_threads_for(job->ctx, vertices->count))
  for (uint32_t v = 0; v < vertices->count; v++) {
    const uint32_t term = vertices->terms[v];
    const gp_text text = gp_term_text(&job->graph->terms, term);
    if (segment_of[term] == GP_NONE) {
      owners[term] = gp_hashed_part(text, job->options->seed, job->options->parts);
    } else {
      const cluster *c = &l->clusters[segment_of[term]];
      segment_of[term] = c->first + gp_hashed_part(text, job->options->seed, c->count);
    }
  }
  for (uint32_t v = 0; v < vertices->count; v++) {
    const uint32_t term = vertices->terms[v];
    if (segment_of[term] == GP_NONE) {
      l->loads[owners[term]]++;
    } else {
      gp_segment *segment = &l->index->segments[segment_of[term]];
      segment->subjects++;
      segment->triples += job->graph->offsets[term + 1] - job->graph->offsets[term];
    }
  }
}

/* The segments cluster by cluster, by each cluster's heaviest, and within it heaviest first. */
static const uint32_t *placing_order(const layout *l, gp_scope *scope) {
  const gp_segment *segments = l->index->segments;
  const uint32_t count = l->index->segment_count;
  uint64_t *keys = gp_scope_alloc(scope, count, sizeof *keys);
  uint32_t *order = gp_scope_alloc(scope, count, sizeof *order);
  uint32_t *next = gp_scope_zeroed(scope, l->index->cluster_count, sizeof *next); /* place + 1 */
  if (gp_status(scope->ctx))
    return NULL;
  for (uint32_t s = 0; s < count; s++)
    keys[s] = ~weigh(l->job, segments[s].subjects, segments[s].triples);
  const uint32_t *falling = gp_order_by(scope, keys, count);
  for (uint32_t i = 0, taken = 0; falling && i < count; i++) {
    const uint32_t c = segments[falling[i]].cluster;
    if (next[c] == 0) {
      next[c] = taken + 1;
      taken += l->clusters[c].count;
    }
    order[next[c]++ - 1] = falling[i];
  }
  return falling ? order : NULL;
}

/* Each segment goes to the lightest part that has had none of its cluster in this round of k. */
static gpart_status deal(const layout *l, gp_scope *scope) {
  const uint32_t k = l->job->options->parts;
  const uint32_t *order = placing_order(l, scope);
  uint32_t *served = gp_scope_alloc(scope, k, sizeof *served), served_count = 0, current = GP_NONE;
  gp_heap lightest = gp_heap_new(scope, k);
  if (!order || gp_status(scope->ctx))
    return gp_status(scope->ctx);
  for (; served_count < k; served_count++)
    served[served_count] = served_count;
  for (uint32_t i = 0; i < l->index->segment_count; i++) {
    gp_segment *segment = &l->index->segments[order[i]];
    if (segment->cluster != current || served_count == k)
      while (served_count > 0) {
        const uint32_t part = served[--served_count];
        gp_heap_set(&lightest, part, -(int64_t)l->loads[part]);
      }
    current = segment->cluster;
    segment->part = served[served_count++] = gp_heap_pop(&lightest);
    l->loads[segment->part] += weigh(l->job, segment->subjects, segment->triples);
  }
  return GPART_OK;
}

gpart_status gp_place_segments(gp_job *job) {
  gp_scope scope = {.ctx = job->ctx};
  gp_schema_index *index = &job->placement->schema;
  const layout l = {job, index, gp_scope_zeroed(&scope, index->cluster_count, sizeof(cluster)),
                    gp_scope_zeroed(&scope, job->options->parts, sizeof(uint64_t))};
  if (gp_status(job->ctx) || make_segments(&l))
    return gp_scope_close(&scope);
  hash_vertices(&l);
  if (!deal(&l, &scope))
    for (uint32_t term = 0; term < job->graph->terms.count; term++)
      if (index->segment_of[term] != GP_NONE)
        job->placement->owners[term] = index->segments[index->segment_of[term]].part;
  return gp_scope_close(&scope);
}
