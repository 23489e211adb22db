#include "partitioners/common/replicate.h"

#include "host/model/ranks.h"
#include "host/runtime/threads.h"
#include "kernels/choice.h"
#include "kernels/footprint.h"
#include "partitioners/common/triples.h"

enum { PARTS_PER_PASS = 64, MOST_PIECES = 32 };

typedef struct {
  gp_job *job;
  gp_device *device;
  uint32_t terms;
  /* The triples pass through a GPU that cannot hold them in pieces, of a multiple of 64. */
  uint64_t piece_size, piece_count, loaded;
  gp_device_scope piece_arrays;
  gp_device_triples piece;

  const uint32_t *owners;
  /* What is owned, and what is reached after each hop but the last. A set of masks is reused once
   * it is neither the newest nor what the latest hop in either direction started from. */
  uint64_t *owned, *reached[3];
  uint64_t *spare;                          /* what is reached through one piece */
  uint64_t *closed;                         /* what is reached forward at any distance */
  uint64_t *walked[GP_MAX_TRAIL_DEPTH + 1]; /* where the trail at hand is, by depth */
  uint64_t *bitmaps, *host_bitmaps;
} expansion;

static const gp_device_triples *piece_at(expansion *e, uint64_t index) {
  if (e->loaded == index + 1)
    return &e->piece;
  const uint64_t begin = index * e->piece_size;
  const uint64_t end =
      index + 1 < e->piece_count ? begin + e->piece_size : e->job->graph->triple_count;
  gp_device_scope_close(&e->piece_arrays);
  e->piece = gp_share_triples(e->job, &e->piece_arrays, begin, end);
  e->loaded = index + 1;
  return &e->piece;
}

/* On a slice, a hop reaches only the copies of terms that the rank's own triples have. */
static void unite_masks(const expansion *e, uint64_t *masks) {
  gpart_context *ctx = e->job->ctx;
  const uint64_t bytes = e->terms * sizeof *masks;
  uint64_t *host = gp_alloc(ctx, bytes, 1);
  if (!host)
    return;
  e->device->ops->download(e->device, host, masks, bytes);
  if (!gp_status(ctx) && !ctx->ranks->unite(ctx, e->job->graph, host))
    e->device->ops->upload(e->device, masks, host, bytes);
  gp_free(ctx, host);
}

static void hop(expansion *e, unsigned direction, const uint64_t *reached, uint64_t *next) {
  gp_device *device = e->device;
  device->ops->hop(device, piece_at(e, 0), direction, reached, next);
  for (uint64_t i = 1; i < e->piece_count; i++) {
    device->ops->hop(device, piece_at(e, i), direction, reached, e->spare);
    device->ops->join_masks(device, next, e->spare, e->terms);
  }
  if (gp_is_slice(e->job->graph))
    unite_masks(e, next);
}

static void download_bitmaps(const expansion *e, uint32_t part_count) {
  const uint64_t words = e->job->graph->triple_count / 64 + 1;
  const uint64_t piece_words = e->piece.triple_count / 64 + 1;
  uint64_t *host = e->host_bitmaps + (e->loaded - 1) * e->piece_size / 64;
  const uint32_t together = e->piece_count == 1 ? part_count : 1;
  for (uint32_t i = 0; i < part_count && !gp_status(e->job->ctx); i += together)
    e->device->ops->download(e->device, host + i * words, e->bitmaps + i * piece_words,
                             together * piece_words * sizeof *host);
}

static void mark_pass(expansion *e, uint32_t first_part, uint32_t part_count) {
  gp_device *device = e->device;
  const gp_placement *placement = e->job->placement;
  const gp_guarantee *guarantee = &placement->guarantee;
  device->ops->seed_masks(device, e->owners, e->terms, first_part, e->owned);
  const uint64_t *reached = e->owned, *forward = NULL, *reverse = NULL;
  for (uint32_t i = 0; i < guarantee->hop_count; i++) {
    forward = guarantee->hops[i] & GP_FORWARD ? reached : forward;
    reverse = guarantee->hops[i] & GP_REVERSE ? reached : reverse;
    if (i + 1 == guarantee->hop_count)
      break;
    uint64_t *const *next = e->reached;
    while (*next == forward || *next == reverse)
      next++;
    GP_ASSERT(next < e->reached + 3 && *next != reached);
    hop(e, guarantee->hops[i], reached, *next);
    reached = *next;
  }
  if (guarantee->closure) {
    device->ops->copy(device, e->closed, e->owned, e->terms * sizeof *e->closed);
    device->ops->close_forward(device, piece_at(e, 0), e->closed);
    if (forward && forward != e->owned)
      device->ops->join_masks(device, e->closed, forward, e->terms);
    forward = e->closed;
  }
  for (uint64_t piece = 0; piece < e->piece_count && !gp_status(e->job->ctx); piece++) {
    const gp_device_triples *triples = piece_at(e, piece);
    device->ops->mark_stored(device, triples, forward ? forward : e->owned, forward, reverse,
                             part_count, e->bitmaps);
    const gp_trail_step *trails = placement->trails;
    for (uint32_t i = 0; i < placement->trail_step_count; i++)
      device->ops->walk(device, triples, trails[i].predicate, trails[i].reverse,
                        e->walked[trails[i].depth - 1], e->walked[trails[i].depth], e->bitmaps);
    download_bitmaps(e, part_count);
  }
}

static void collect_pass(gp_job *job, const expansion *e, gp_part *parts, uint32_t part_count) {
  const uint64_t words = job->graph->triple_count / 64 + 1;
  if (gp_status(job->ctx))
    return;
#pragma omp parallel for num_threads(gp_threads_for(job->ctx, words *part_count)) schedule(dynamic)
  for (uint32_t i = 0; i < part_count; i++)
    gp_triple_set_from_bits(job->ctx, &parts[i].stored, e->host_bitmaps + i * words, words);
}

static void count_links(expansion *e, gp_scope *scope, gp_device_scope *on_device) {
  gpart_context *ctx = e->job->ctx;
  const uint32_t predicates = e->job->graph->predicate_count;
  uint64_t *counts = gp_device_alloc(on_device, predicates, sizeof(gp_link_counts));
  gp_link_counts *more = gp_scope_alloc(scope, predicates, sizeof *more);
  gp_link_counts *sums = gp_alloc_zeroed(ctx, predicates, sizeof *sums);
  e->job->placement->predicate_links = sums;
  for (uint64_t piece = 0; piece < e->piece_count && !gp_status(ctx); piece++) {
    e->device->ops->count_links(e->device, piece_at(e, piece), e->owners, counts);
    e->device->ops->download(e->device, more, counts, predicates * sizeof *more);
    for (uint32_t p = 0; p < predicates && !gp_status(ctx); p++) {
      sums[p].links += more[p].links;
      sums[p].cut += more[p].cut;
    }
  }
}

static uint64_t device_bytes(const gp_job *job, uint64_t pieces, uint64_t piece_size) {
  const gp_placement *placement = job->placement;
  const uint64_t terms = job->graph->terms.count, hops = placement->guarantee.hop_count;
  const uint64_t parts =
      placement->part_count < PARTS_PER_PASS ? placement->part_count : PARTS_PER_PASS;
  uint64_t depth = 0;
  for (uint32_t i = 0; i < placement->trail_step_count; i++)
    depth = placement->trails[i].depth > depth ? placement->trails[i].depth : depth;
  const uint64_t masks = (hops < 4 ? hops : 4) + depth + (pieces > 1 && hops > 1);
  return gp_triples_bytes(terms, piece_size) + (4 + 8 * masks) * terms +
         parts * (piece_size / 8 + 8) + 20ULL * job->graph->predicate_count +
         (placement->guarantee.closure ? 8 * terms + gp_closure_bytes(terms, piece_size) : 0);
}

/* The closure and trails need all the triples at once. */
static expansion plan(gp_job *job) {
  const uint64_t triples = job->graph->triple_count, room = gp_device_room(job->device);
  const bool divisible = !job->placement->guarantee.closure && !job->placement->trail_step_count;
  uint64_t pieces = 1, size = triples;
  while (divisible && pieces < MOST_PIECES && device_bytes(job, pieces, size) >= room)
    size = (triples / ++pieces / 64 + 1) * 64;
  gp_device *device =
      gp_device_for(job->device, GP_STEP_EXPAND, false, device_bytes(job, pieces, size));
  if (device->ordinal < 0 || size >= triples)
    size = triples;
  return (expansion){job,
                     device,
                     job->graph->terms.count,
                     size,
                     size == triples ? 1 : (triples + size - 1) / size,
                     .piece_arrays = {.device = device}};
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
  expansion e = plan(job);
  const uint32_t k = placement->part_count, terms = e.terms;
  const uint32_t at_once = k < PARTS_PER_PASS ? k : PARTS_PER_PASS;
  gp_scope scope = {.ctx = job->ctx};
  gp_device_scope on_device = {.device = e.device};
  e.owners = gp_device_share(&on_device, placement->owners, terms, sizeof(uint32_t));
  e.owned = gp_device_alloc(&on_device, terms, sizeof(uint64_t));
  e.bitmaps = gp_device_alloc(&on_device, (e.piece_size / 64 + 1) * at_once, sizeof(uint64_t));
  e.host_bitmaps =
      gp_scope_alloc(&scope, (job->graph->triple_count / 64 + 1) * at_once, sizeof(uint64_t));
  if (e.piece_count > 1 && placement->guarantee.hop_count > 1)
    e.spare = gp_device_alloc(&on_device, terms, sizeof(uint64_t));
  for (uint32_t i = 0; i < 3 && i + 1 < placement->guarantee.hop_count; i++)
    e.reached[i] = gp_device_alloc(&on_device, terms, sizeof(uint64_t));
  if (placement->guarantee.closure)
    e.closed = gp_device_alloc(&on_device, terms, sizeof(uint64_t));
  e.walked[0] = e.owned;
  for (uint32_t i = 0; i < placement->trail_step_count; i++)
    if (!e.walked[placement->trails[i].depth])
      e.walked[placement->trails[i].depth] = gp_device_alloc(&on_device, terms, sizeof(uint64_t));
  count_links(&e, &scope, &on_device);
  for (uint32_t first = 0; first < k && !gp_progress(job->ctx, first, k); first += PARTS_PER_PASS) {
    const uint32_t count = k - first < PARTS_PER_PASS ? k - first : PARTS_PER_PASS;
    mark_pass(&e, first, count);
    collect_pass(job, &e, placement->parts + first, count);
  }
  gp_device_scope_close(&e.piece_arrays);
  gp_device_scope_close(&on_device);
  return gp_scope_close(&scope);
}
