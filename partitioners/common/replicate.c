#include "partitioners/common/replicate.h"

#include "host/model/ranks.h"
#include "host/runtime/threads.h"

enum { PARTS_PER_PASS = 64 };

typedef struct {
  const uint32_t *owners;
  /* What is owned, and what is reached after each hop but the last. A set of masks is reused once
   * it is neither the newest nor what the latest hop in either direction started from. */
  uint64_t *owned, *reached[3];
  uint64_t *closed;                         /* what is reached forward at any distance */
  uint64_t *walked[GP_MAX_TRAIL_DEPTH + 1]; /* where the trail at hand is, by depth */
  uint64_t *bitmaps, *host_bitmaps;
} expansion;

/* On a slice, a hop reaches only the copies of terms that the rank's own triples have. */
static void unite_masks(gp_job *job, uint64_t *masks) {
  const uint64_t bytes = job->triples.term_count * sizeof *masks;
  uint64_t *host = gp_alloc(job->ctx, bytes, 1);
  if (!host)
    return;
  job->device->ops->download(job->device, host, masks, bytes);
  if (!gp_status(job->ctx) && !job->ctx->ranks->unite(job->ctx, job->graph, host))
    job->device->ops->upload(job->device, masks, host, bytes);
  gp_free(job->ctx, host);
}

static void mark_pass(gp_job *job, const expansion *e, uint32_t first_part, uint32_t part_count) {
  gp_device *device = job->device;
  const gp_guarantee *guarantee = &job->placement->guarantee;
  device->ops->seed_masks(device, e->owners, job->triples.term_count, first_part, e->owned);
  const uint64_t *reached = e->owned, *forward = NULL, *reverse = NULL;
  for (uint32_t hop = 0; hop < guarantee->hop_count; hop++) {
    forward = guarantee->hops[hop] & GP_FORWARD ? reached : forward;
    reverse = guarantee->hops[hop] & GP_REVERSE ? reached : reverse;
    if (hop + 1 == guarantee->hop_count)
      break;
    uint64_t *const *next = e->reached;
    while (*next == forward || *next == reverse)
      next++;
    GP_ASSERT(next < e->reached + 3 && *next != reached);
    device->ops->hop(device, &job->triples, guarantee->hops[hop], reached, *next);
    if (gp_is_slice(job->graph))
      unite_masks(job, *next);
    reached = *next;
  }
  if (guarantee->closure) {
    device->ops->copy(device, e->closed, e->owned, job->triples.term_count * sizeof *e->closed);
    device->ops->close_forward(device, &job->triples, e->closed);
    if (forward && forward != e->owned)
      device->ops->join_masks(device, e->closed, forward, job->triples.term_count);
    forward = e->closed;
  }
  device->ops->mark_stored(device, &job->triples, forward ? forward : e->owned, forward, reverse,
                           part_count, e->bitmaps);
  const gp_trail_step *trails = job->placement->trails;
  for (uint32_t i = 0; i < job->placement->trail_step_count; i++)
    device->ops->walk(device, &job->triples, trails[i].predicate, trails[i].reverse,
                      e->walked[trails[i].depth - 1], e->walked[trails[i].depth], e->bitmaps);
}

static void collect_pass(gp_job *job, const expansion *e, gp_part *parts, uint32_t part_count) {
  const uint64_t words = job->triples.triple_count / 64 + 1;
  job->device->ops->download(job->device, e->host_bitmaps, e->bitmaps,
                             words * part_count * sizeof *e->bitmaps);
  if (gp_status(job->ctx))
    return;
#pragma omp parallel for num_threads(gp_threads_for(job->ctx, words *part_count)) schedule(dynamic)
  for (uint32_t i = 0; i < part_count; i++)
    gp_triple_set_from_bits(job->ctx, &parts[i].stored, e->host_bitmaps + i * words, words);
}

static void count_links(gp_job *job, gp_device_scope *on_device, const uint32_t *owners) {
  const uint32_t predicates = job->triples.predicate_count;
  uint64_t *counts = gp_device_alloc(on_device, predicates, sizeof(gp_link_counts));
  job->placement->predicate_links = gp_alloc(job->ctx, predicates, sizeof(gp_link_counts));
  if (gp_status(job->ctx))
    return;
  job->device->ops->count_links(job->device, &job->triples, owners, counts);
  job->device->ops->download(job->device, job->placement->predicate_links, counts,
                             predicates * sizeof(gp_link_counts));
}

static gpart_status store_primaries(gp_job *job) {
  const uint16_t *parts = job->placement->primary_parts;
  const uint64_t count = job->graph->triple_count;
  for (uint64_t begin = 0, end = 0; begin < count; begin = end) {
    while (end < count && parts[end] == parts[begin])
      end++;
    if (!gp_triple_set_append(job->ctx, &job->placement->parts[parts[begin]].stored, begin, end))
      break;
  }
  return gp_status(job->ctx);
}

static void forget_replicas(gp_job *job) {
  for (uint32_t part = 0; part < job->placement->part_count; part++)
    gp_triple_set_free(job->ctx, &job->placement->parts[part].stored);
  gp_free(job->ctx, job->placement->predicate_links);
  job->placement->predicate_links = NULL;
}

gpart_status gp_replicate(gp_job *job) {
  gp_placement *placement = job->placement;
  if (!placement->owners)
    return placement->guarantee.whole_chains ? gp_status(job->ctx) : store_primaries(job);
  forget_replicas(job);
  const uint32_t k = placement->part_count, terms = job->triples.term_count;
  const uint64_t words =
      (job->triples.triple_count / 64 + 1) * (k < PARTS_PER_PASS ? k : PARTS_PER_PASS);
  gp_scope scope = {.ctx = job->ctx};
  gp_device_scope on_device = {.device = job->device};
  expansion e = {
      .owners = gp_device_share(&on_device, placement->owners, terms, sizeof(uint32_t)),
      .owned = gp_device_alloc(&on_device, terms, sizeof(uint64_t)),
      .bitmaps = gp_device_alloc(&on_device, words, sizeof(uint64_t)),
      .host_bitmaps = gp_scope_alloc(&scope, words, sizeof(uint64_t)),
  };
  for (uint32_t i = 0; i < 3 && i + 1 < placement->guarantee.hop_count; i++)
    e.reached[i] = gp_device_alloc(&on_device, terms, sizeof(uint64_t));
  if (placement->guarantee.closure)
    e.closed = gp_device_alloc(&on_device, terms, sizeof(uint64_t));
  e.walked[0] = e.owned;
  for (uint32_t i = 0; i < placement->trail_step_count; i++)
    if (!e.walked[placement->trails[i].depth])
      e.walked[placement->trails[i].depth] = gp_device_alloc(&on_device, terms, sizeof(uint64_t));
  count_links(job, &on_device, e.owners);
  for (uint32_t first = 0; first < k && !gp_progress(job->ctx, first, k); first += PARTS_PER_PASS) {
    const uint32_t count = k - first < PARTS_PER_PASS ? k - first : PARTS_PER_PASS;
    mark_pass(job, &e, first, count);
    collect_pass(job, &e, placement->parts + first, count);
  }
  gp_device_scope_close(&on_device);
  return gp_scope_close(&scope);
}
