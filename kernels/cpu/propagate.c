/* Label propagation. Ranges of the vertices decide in parallel, and write their applications at
 * their own place in one array, which so holds them in the order of admission. */
#include "kernels/cpu/clustering.h"
#include "kernels/cpu/rows.h"

#include <string.h>

enum { RANGES_PER_THREAD = 32, BATCH = 512 };

typedef struct gp_application {
  uint32_t vertex, label;
  uint32_t energy; /* after the move, or GP_NONE once refused */
  uint32_t volume; /* of the vertex, or GP_NONE if it does not fit here */
} application;

/* Sums the vertex's arcs by label, and returns its volume. */
static inline uint64_t tally_labels(const gp_clustering *c, uint32_t v, gp_tally *shared) {
  const uint32_t *targets = c->graph.targets, *weights = c->graph.edge_weights;
  const uint32_t *labels = c->labels, *regions = c->regions;
  const uint8_t *energies = c->energies;
  const gp_cluster *clusters = c->clusters;
  gp_tally tally = *shared;
  uint64_t volume = 0;
  for (uint64_t a = c->graph.offsets[v], end = c->graph.offsets[v + 1]; a < end; a++) {
    const uint32_t u = targets[a], weight = weights[a], energy = energies[u];
    volume += weight;
    if (regions && regions[u] != regions[v])
      continue;
    __builtin_prefetch(&clusters[labels[u]]);
    gp_tally_slot *slot = gp_tally_add(&tally, labels[u], weight);
    slot->note = energy > slot->note ? energy : slot->note;
  }
  shared->count = tally.count;
  return volume;
}

/* gp_keep_better_label() without a branch, which would be mispredicted at every few labels. */
static inline void keep_better(gp_ranked_label *best, gp_ranked_label other, bool eligible) {
  const uint64_t take =
      -(uint64_t)(eligible & gp_outranks(other.score, other.tie, best->score, best->tie));
  best->score ^= (best->score ^ other.score) & (int64_t)take;
  best->tie ^= (best->tie ^ other.tie) & take;
  best->label ^= (best->label ^ other.label) & (uint32_t)take;
  best->energy ^= (best->energy ^ other.energy) & (uint32_t)take;
}

static inline bool decide(const gp_clustering *c, const gp_propagation *round, uint32_t v,
                          gp_tally *tally, application *out) {
  enum { FEW_LABELS = 12 };
  const gp_chooser chooser = {c->graph.vertex_weights[v], tally_labels(c, v, tally),
                              c->graph_volume};
  const uint32_t own = c->labels[v];
  const gp_cluster *clusters = c->clusters;
  uint64_t own_connection = 0;
  gp_choice choice = gp_choice_none();
  for (uint32_t i = 0, count = tally->count; i < count; i++) {
    const gp_tally_slot label = gp_tally_take(tally, i);
    const gp_cluster cluster = clusters[label.key];
    const gp_offer offer = {label.key, label.note, label.sum, cluster.weight, cluster.volume};
    own_connection += label.sum & -(uint64_t)(label.key == own);
    if (i >= FEW_LABELS &&
        gp_label_score(round, &chooser, label.sum, cluster.volume) < choice.open.score)
      continue;
    const gp_ranked_label ranked = gp_rank_offer(round, &chooser, &offer);
    keep_better(&choice.wish, ranked, label.key != own);
    keep_better(&choice.open, ranked,
                (label.key != own) & gp_offer_is_open(round, &chooser, &offer));
  }
  c->wishes[v] = choice.wish.label;
  const uint64_t degree = c->graph.offsets[v + 1] - c->graph.offsets[v];
  *out = (application){v, choice.open.label, gp_energy_after(round, choice.open.energy, degree),
                       chooser.volume < GP_NONE ? (uint32_t)chooser.volume : GP_NONE};
  return gp_choice_moves(round, &chooser, &choice, own_connection, clusters[own].volume);
}

GP_HOT static uint32_t decide_range(const gp_clustering *shared, gp_propagation round,
                                    uint32_t step, gp_row_range range, gp_tally *tally) {
  const gp_clustering c = *shared;
  const gp_csr *graph = &c.graph;
  uint32_t applied = 0;
  for (uint32_t next = range.begin; next < range.end;) {
    uint32_t batch[BATCH], count = 0;
    for (; next < range.end && count < BATCH; next++) {
      batch[count] = next;
      count += gp_propagation_step(&round, next) == step;
    }
    for (uint32_t i = 0; i < count; i++) {
      const uint32_t v = batch[i], ahead = batch[i + 4 < count ? i + 4 : i];
      __builtin_prefetch(&graph->targets[graph->offsets[ahead]]);
      __builtin_prefetch(&graph->edge_weights[graph->offsets[ahead]]);
      if (gp_tally_prepare(c.scope.ctx, tally, graph->offsets[v + 1] - graph->offsets[v],
                           graph->vertex_count))
        applied += decide(&c, &round, v, tally, &c.applications[range.begin + applied]);
    }
  }
  return applied;
}

static void move(gp_clustering *c, const application *admitted) {
  const uint32_t v = admitted->vertex;
  uint64_t volume = admitted->volume;
  if (volume == GP_NONE) {
    volume = 0;
    for (uint64_t a = c->graph.offsets[v]; a < c->graph.offsets[v + 1]; a++)
      volume += c->graph.edge_weights[a];
  }
  gp_cluster *from = &c->clusters[c->labels[v]], *to = &c->clusters[admitted->label];
  from->weight -= c->graph.vertex_weights[v];
  from->volume -= volume;
  to->weight += c->graph.vertex_weights[v];
  to->volume += volume;
  c->labels[v] = admitted->label;
  c->energies[v] = (uint8_t)admitted->energy;
}

static uint32_t admit_and_move(gp_clustering *c, uint64_t cap, int ranges) {
  uint32_t count = 0, moved = 0;
  for (int i = 0; i < ranges; i++) {
    const uint32_t begin =
        gp_row_range_of(c->graph.offsets, c->graph.vertex_count, i, ranges).begin;
    for (uint32_t j = 0; j < c->range_counts[i]; j++) {
      application next = c->applications[begin + j];
      if (!gp_queue_for(c, next.label, c->graph.vertex_weights[next.vertex], cap))
        next.energy = GP_NONE;
      c->applications[count++] = next;
    }
  }
  for (const application *a = c->applications; a < c->applications + count; a++) {
    c->queued[a->label] = 0;
    if (a->energy != GP_NONE) {
      move(c, a);
      moved++;
    }
  }
  return moved;
}

static gpart_status prepare(gp_clustering *c, int ranges) {
  if (!c->energies) {
    const uint32_t n = c->graph.vertex_count;
    c->applications = gp_scope_alloc(&c->scope, n, sizeof *c->applications);
    c->range_counts = gp_scope_alloc(&c->scope, ranges, sizeof *c->range_counts);
    c->energies = gp_scope_alloc(&c->scope, n, 1);
    if (c->energies)
      memset(c->energies, GP_FULL_ENERGY, n);
  }
  return gp_status(c->scope.ctx);
}

uint32_t gp_cpu_propagate(gp_device *device, gp_clustering *c, const gp_propagation *round) {
  gpart_context *ctx = device->ctx;
  if (gp_status(ctx))
    return 0;
  const int threads = gp_threads_for(ctx, c->graph.arc_count);
  const int ranges = threads * (c->graph.arc_count < 1000000 ? 4 : RANGES_PER_THREAD);
  if (prepare(c, ranges))
    return 0;
  uint32_t moved = 0;
#pragma omp parallel num_threads(threads)
  {
    gp_tally tally = {0};
    for (uint32_t step = 0; step < round->steps; step++) {
#pragma omp for schedule(dynamic)
      for (int i = 0; i < ranges; i++)
        c->range_counts[i] = decide_range(
            c, *round, step, gp_row_range_of(c->graph.offsets, c->graph.vertex_count, i, ranges),
            &tally);
#pragma omp single
      moved += admit_and_move(c, round->cap, ranges);
    }
    gp_tally_free(ctx, &tally);
  }
  return moved;
}
