/* A segment lies in one part. So a subject that was moved to even the parts joins a segment of its
 * cluster in its new part, which is made if there is none. */
#include "host/containers/term_set.h"
#include "partitioners/common/methods.h"

typedef struct {
  gp_schema_index *index;
  size_t capacity;
  gp_term_set places; /* of (cluster, part); the value is a segment there */
} mender;

/* A segment of the cluster in that part; `fresh` if there is none yet. GP_NONE when out of memory.
 */
static uint32_t segment_at(mender *m, uint32_t cluster, uint32_t part, uint32_t fresh) {
  const uint32_t key[] = {cluster, part}, known = m->places.count;
  const uint32_t place = gp_term_set_add(&m->places, (gp_text){(const char *)key, sizeof key});
  if (place == known)
    m->places.entries[place].value = fresh;
  return place == GP_NONE ? GP_NONE : m->places.entries[place].value;
}

static void move_subject(const gp_job *job, mender *m, uint32_t term) {
  gp_schema_index *index = m->index;
  const uint32_t from = index->segment_of[term], part = job->placement->owners[term];
  const uint32_t cluster = index->segments[from].cluster;
  const uint32_t to = segment_at(m, cluster, part, index->segment_count);
  if (to == GP_NONE ||
      !gp_reserve(job->ctx, &index->segments, &m->capacity, (size_t)to + 1, sizeof(gp_segment)))
    return;
  if (to == index->segment_count)
    index->segments[index->segment_count++] = (gp_segment){.cluster = cluster, .part = part};
  const uint64_t triples = job->graph->offsets[term + 1] - job->graph->offsets[term];
  index->segments[from].subjects--;
  index->segments[from].triples -= triples;
  index->segments[to].subjects++;
  index->segments[to].triples += triples;
  index->segment_of[term] = to;
}

/* Puts the segments cluster by cluster again. */
static void renumber(const gp_job *job, gp_schema_index *index) {
  gp_scope scope = {.ctx = job->ctx};
  uint32_t *next = gp_scope_zeroed(&scope, (size_t)index->cluster_count + 1, sizeof *next);
  uint32_t *numbers = gp_scope_alloc(&scope, index->segment_count, sizeof *numbers);
  gp_segment *sorted = gp_scope_alloc(&scope, index->segment_count, sizeof *sorted);
  if (!gp_status(job->ctx)) {
    for (uint32_t s = 0; s < index->segment_count; s++)
      next[index->segments[s].cluster + 1]++;
    for (uint32_t c = 0; c < index->cluster_count; c++)
      next[c + 1] += next[c];
    for (uint32_t s = 0; s < index->segment_count; s++)
      sorted[numbers[s] = next[index->segments[s].cluster]++] = index->segments[s];
    memcpy(index->segments, sorted, index->segment_count * sizeof *sorted);
    for (uint32_t term = 0; term < job->graph->terms.count; term++)
      if (index->segment_of[term] != GP_NONE)
        index->segment_of[term] = numbers[index->segment_of[term]];
  }
  gp_scope_close(&scope);
}

gpart_status gp_mend_segments(gp_job *job) {
  gp_schema_index *index = &job->placement->schema;
  if (job->options->balance != GP_BALANCE_STORED)
    return GPART_OK;
  const uint32_t before = index->segment_count;
  mender m = {index, before, .places.text.ctx = job->ctx};
  for (uint32_t s = 0; s < before; s++)
    segment_at(&m, index->segments[s].cluster, index->segments[s].part, s);
  for (uint32_t term = 0; term < job->graph->terms.count; term++) {
    const uint32_t segment = index->segment_of[term];
    if (segment != GP_NONE && index->segments[segment].part != job->placement->owners[term] &&
        !gp_status(job->ctx))
      move_subject(job, &m, term);
  }
  gp_term_set_free(&m.places);
  if (index->segment_count > before && !gp_status(job->ctx))
    renumber(job, index);
  return gp_status(job->ctx);
}
