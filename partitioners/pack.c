#include "partitioners/pack.h"

#include "host/heap.h"
#include "host/model.h"
#include "host/order.h"

/* Each search for a swap reads every item; this many reads in all bound the time. */
#define SEARCH_BUDGET ((uint64_t)1 << 27)

uint64_t gp_part_limit(uint64_t total_weight, uint32_t k, double imbalance) {
  const uint64_t least = (total_weight + k - 1) / k;
  const double allowed = (1 + imbalance) * (double)total_weight / k;
  uint64_t limit = allowed < (double)total_weight ? (uint64_t)allowed : total_weight;
  if (limit > least && (double)(limit * k) / (double)total_weight > 1 + imbalance)
    limit--; /* the product was rounded up to a whole number */
  return limit > least ? limit : least;
}

typedef struct {
  gp_packing packing;
  uint32_t *parts;
  const uint32_t *rising; /* the items by weight */
  uint64_t *loads;
  gp_heap lightest;
  uint32_t *members; /* of the part being relieved, by weight */
} packer;

static void set_load(packer *p, uint32_t part, uint64_t load) {
  p->loads[part] = load;
  gp_heap_set(&p->lightest, part, -(int64_t)load);
}

static void move_item(packer *p, uint32_t item, uint32_t to) {
  const uint32_t from = p->parts[item];
  if (from != GP_NONE)
    set_load(p, from, p->loads[from] - p->packing.weights[item]);
  set_load(p, to, p->loads[to] + p->packing.weights[item]);
  p->parts[item] = to;
}

static void move_what_fits(packer *p) {
  for (uint32_t i = p->packing.count; i-- > 0;) {
    const uint32_t item = p->rising[i], to = p->lightest.entries[1].id;
    if (p->loads[p->parts[item]] > p->packing.limit &&
        p->loads[to] + p->packing.weights[item] <= p->packing.limit)
      move_item(p, item, to);
  }
}

/* The heaviest of the `count` members that weighs at most `most`, or GP_NONE. */
static uint32_t heaviest_member(const packer *p, uint32_t count, uint64_t most) {
  uint32_t low = 0;
  for (uint32_t high = count; low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    if (p->packing.weights[p->members[middle]] <= most)
      low = middle + 1;
    else
      high = middle;
  }
  return low > 0 ? p->members[low - 1] : GP_NONE;
}

/* Makes the swap that takes the most off the part and overfills no other, if there is one. */
static bool swap_out_of(packer *p, uint32_t part) {
  const uint64_t *weights = p->packing.weights, limit = p->packing.limit;
  uint32_t count = 0;
  for (uint32_t i = 0; i < p->packing.count; i++)
    if (p->parts[p->rising[i]] == part)
      p->members[count++] = p->rising[i];
  uint32_t out = GP_NONE, in = GP_NONE;
  uint64_t relief = 0;
  for (uint32_t item = 0; item < p->packing.count && relief < p->loads[part] - limit; item++) {
    const uint64_t load = p->loads[p->parts[item]];
    const uint32_t member =
        load < limit ? heaviest_member(p, count, weights[item] + limit - load) : GP_NONE;
    if (member != GP_NONE && weights[member] > weights[item] + relief) {
      relief = weights[member] - weights[item];
      out = member;
      in = item;
    }
  }
  if (relief == 0)
    return false;
  move_item(p, out, p->parts[in]);
  move_item(p, in, part);
  return true;
}

static bool relieve(packer *p) {
  move_what_fits(p);
  uint64_t searches = SEARCH_BUDGET / (p->packing.count + 1ULL) + 16;
  bool fits = true;
  for (uint32_t part = 0; part < p->packing.k; part++) {
    for (; p->loads[part] > p->packing.limit && searches > 0; move_what_fits(p)) {
      searches--;
      if (!swap_out_of(p, part))
        break;
    }
    fits &= p->loads[part] <= p->packing.limit;
  }
  return fits;
}

static bool run(gpart_context *ctx, const gp_packing *packing, uint32_t *parts, bool afresh) {
  gp_scope scope = {.ctx = ctx};
  packer p = {*packing,
              parts,
              gp_order_by(&scope, packing->weights, packing->count),
              gp_scope_zeroed(&scope, packing->k, sizeof(uint64_t)),
              gp_heap_new(&scope, packing->k),
              gp_scope_alloc(&scope, packing->count, sizeof(uint32_t))};
  bool fits = false;
  if (!gp_status(ctx)) {
    for (uint32_t part = 0; part < packing->k; part++)
      set_load(&p, part, 0);
    for (uint32_t i = packing->count; i-- > 0;) {
      const uint32_t item = p.rising[i], part = afresh ? p.lightest.entries[1].id : parts[item];
      parts[item] = GP_NONE;
      move_item(&p, item, part);
    }
    fits = relieve(&p);
  }
  return !gp_scope_close(&scope) && fits;
}

bool gp_pack(gpart_context *ctx, const gp_packing *packing, uint32_t *parts) {
  return run(ctx, packing, parts, true);
}

bool gp_repack(gpart_context *ctx, const gp_packing *packing, uint32_t *parts) {
  return run(ctx, packing, parts, false);
}
