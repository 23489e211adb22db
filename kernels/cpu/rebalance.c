/* Rebalancing. Of the many vertices that could leave, few do: a histogram of their ranks finds the
 * ones that are worth sorting. */
#include "kernels/cpu/best_part.h"

/* An entry of `moves` holds an applicant's rank above its target, or above SPARE. */
enum { PART_BITS = 13, SPARE = (1 << PART_BITS) - 1, DIGIT_BITS = 9, DIGITS = 1 << DIGIT_BITS };
enum { BUCKET_SHIFT = PART_BITS + DIGIT_BITS, BUCKETS = 1 << (GP_EVICTION_RANK_BITS - DIGIT_BITS) };

typedef struct {
  uint64_t *room_before;
  uint32_t roomiest;
  uint32_t *overweight_index, overweight_count;
  uint64_t *evicted, *received; /* by part: the weight that has queued so far */
} ledger;

static uint64_t room_of(const ledger *l, uint32_t part) {
  return l->room_before[part + 1] - l->room_before[part];
}

static void measure_room(const gp_refinement *r, ledger *l) {
  for (uint32_t p = 0; p < r->k; p++) {
    const bool overweight = r->part_weights[p] > r->limit;
    l->room_before[p + 1] = l->room_before[p] + (overweight ? 0 : r->limit - r->part_weights[p]);
    l->overweight_index[p] = overweight ? l->overweight_count++ : GP_NONE;
    if (room_of(l, p) > room_of(l, l->roomiest))
      l->roomiest = p;
  }
}

/* The vertex's rank and target. */
static inline uint32_t application_of(const gp_refinement *r, const ledger *l, uint32_t v,
                                      uint64_t *sums) {
  if (r->stale[v])
    gp_reassess(r, v, sums);
  const uint64_t weight = r->graph.vertex_weights[v];
  uint32_t target = r->targets[v];
  int64_t gain = r->standings[v].gain;
  if (target != GP_NO_TARGET && room_of(l, target) < weight) {
    uint64_t own = 0;
    const gp_ranked_part best = gp_best_part(r, v, r->limit - weight, sums, &own);
    target = best.part;
    gain = (int64_t)best.connection - (int64_t)own;
  }
  return gp_eviction_rank(gain, weight) << PART_BITS | (target & SPARE);
}

GP_HOT static uint32_t list_applicants(const gp_refinement *shared, const ledger *l,
                                       gp_row_range range) {
  const gp_refinement r = *shared;
  uint64_t *sums = r.sums + gp_sums_stride(r.k) * omp_get_thread_num();
  const uint64_t most_room = room_of(l, l->roomiest);
  gp_move *applicants = r.moves + range.begin;
  uint32_t inside = 0, count = 0;
  for (uint32_t v = range.begin; v < range.end; v++) {
    applicants[inside].vertex = v;
    inside += r.part_weights[r.parts[v]] > r.limit;
  }
  for (uint32_t i = 0; i < inside; i++) {
    const uint32_t v = applicants[i].vertex;
    const uint64_t weight = r.graph.vertex_weights[v];
    if (weight <= most_room && gp_may_evict(weight, r.part_weights[r.parts[v]], r.mean_weight))
      applicants[count++] = (gp_move){v, application_of(&r, l, v, sums)};
  }
  return count;
}

/* Drops the applicants that have their part's whole excess in buckets before theirs. */
static uint32_t shortlist(gp_refinement *r, const ledger *l, uint32_t count, uint64_t *histogram) {
  for (const gp_move *m = r->moves; m < r->moves + count; m++)
    histogram[(size_t)l->overweight_index[r->parts[m->vertex]] * BUCKETS +
              (m->part >> BUCKET_SHIFT)] += r->graph.vertex_weights[m->vertex];
  for (uint32_t p = 0; p < r->k; p++) {
    if (l->overweight_index[p] == GP_NONE)
      continue;
    uint64_t *buckets = histogram + (size_t)l->overweight_index[p] * BUCKETS;
    uint64_t last = 0;
    for (uint64_t sum = buckets[0]; sum < r->part_weights[p] - r->limit && last + 1 < BUCKETS;)
      sum += buckets[++last];
    buckets[0] = last;
  }
  uint32_t kept = 0;
  for (uint32_t i = 0; i < count; i++) {
    const gp_move m = r->moves[i];
    r->moves[kept] = m;
    kept += m.part >> BUCKET_SHIFT <=
            histogram[(size_t)l->overweight_index[r->parts[m.vertex]] * BUCKETS];
  }
  return kept;
}

static void sort_by_digit(const gp_move *from, gp_move *to, uint32_t count, unsigned shift) {
  uint32_t starts[DIGITS + 1] = {0};
  for (uint32_t i = 0; i < count; i++)
    starts[(from[i].part >> shift) % DIGITS + 1]++;
  for (uint32_t digit = 1; digit < DIGITS; digit++)
    starts[digit] += starts[digit - 1];
  for (uint32_t i = 0; i < count; i++)
    to[starts[(from[i].part >> shift) % DIGITS]++] = from[i];
}

/* Turns the sorted applicants into moves. */
static uint32_t evict_and_admit(gp_refinement *r, ledger *l, uint32_t count) {
  uint32_t moved = 0;
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t v = r->moves[i].vertex, from = r->parts[v];
    const uint64_t weight = r->graph.vertex_weights[v];
    if (l->evicted[from] >= r->part_weights[from] - r->limit)
      continue;
    l->evicted[from] += weight;
    uint32_t to = r->moves[i].part & SPARE;
    if (to == SPARE)
      to = gp_spare_part(v, weight, l->room_before, r->k, l->roomiest);
    l->received[to] += weight;
    if (l->received[to] <= room_of(l, to))
      r->moves[moved++] = (gp_move){v, to};
  }
  return moved;
}

static uint32_t choose_moves(gp_refinement *r, ledger *l, gp_scope *scope) {
#pragma omp parallel for num_threads(r->threads) schedule(dynamic)
  for (int i = 0; i < r->range_count; i++)
    r->range_counts[i] = list_applicants(r, l, r->ranges[i]);
  uint64_t *histogram =
      gp_scope_zeroed(scope, (size_t)l->overweight_count * BUCKETS, sizeof *histogram);
  const uint32_t count = histogram ? shortlist(r, l, gp_gather_moves(r), histogram) : 0;
  gp_move *spare = gp_scope_alloc(scope, count, sizeof *spare);
  if (!spare)
    return 0;
  sort_by_digit(r->moves, spare, count, PART_BITS);
  sort_by_digit(spare, r->moves, count, BUCKET_SHIFT);
  return evict_and_admit(r, l, count);
}

void gp_cpu_rebalance(gp_device *device, gp_refinement *r, gp_partition_state *state) {
  *state = (gp_partition_state){0};
  if (gp_status(device->ctx))
    return;
  gp_scope scope = {.ctx = device->ctx};
  ledger l = {
      .room_before = gp_scope_zeroed(&scope, r->k + 1, sizeof(uint64_t)),
      .overweight_index = gp_scope_alloc(&scope, r->k, sizeof(uint32_t)),
      .evicted = gp_scope_zeroed(&scope, r->k, sizeof(uint64_t)),
      .received = gp_scope_zeroed(&scope, r->k, sizeof(uint64_t)),
  };
  if (!gp_status(device->ctx)) {
    measure_room(r, &l);
    gp_apply_moves(r, room_of(&l, l.roomiest) > 0 ? choose_moves(r, &l, &scope) : 0, state);
  }
  gp_scope_close(&scope);
}
