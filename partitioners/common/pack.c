#include "partitioners/common/pack.h"

#include "host/containers/heap.h"
#include "host/containers/order.h"
#include "host/model/links.h"

/* Each search for a swap reads every item; this many reads in all bound the time. */
#define SWAP_BUDGET ((uint64_t)1 << 27)

enum { MOST_SEARCHED = 24, SEARCH_STEPS = 20000 };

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
  const uint32_t *rising; /* the `packing.count` items in play, by weight */
  uint64_t *loads;
  gp_heap lightest;
  uint32_t *members; /* of the part being relieved, by weight */
} packer;

static void set_load(packer *p, uint32_t part, uint64_t load) {
  p->loads[part] = load;
  gp_heap_set(&p->lightest, part, -(int64_t)load);
}

static void move_item(packer *p, uint32_t item, uint32_t to) {
  GP_ASSERT(to < p->packing.k);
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
  for (uint32_t i = 0; i < p->packing.count && relief < p->loads[part] - limit; i++) {
    const uint32_t item = p->rising[i];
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
  uint64_t searches = SWAP_BUDGET / (p->packing.count + 1ULL) + 16;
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

/* Depth-first search over the placements of the `left` lightest items in play. */
static bool search(packer *p, uint64_t *loads, uint32_t left, uint32_t *trial, uint32_t *steps) {
  if (left == 0)
    return true;
  const uint64_t weight = p->packing.weights[p->rising[left - 1]];
  for (uint32_t part = 0; *steps > 0 && part < p->packing.k; part++) {
    bool pointless = loads[part] + weight > p->packing.limit;
    for (uint32_t earlier = 0; earlier < part && !pointless; earlier++)
      pointless = loads[earlier] == loads[part];
    if (pointless)
      continue;
    --*steps;
    trial[left - 1] = part;
    loads[part] += weight;
    if (search(p, loads, left - 1, trial, steps))
      return true;
    loads[part] -= weight;
  }
  return false;
}

static bool pack_exactly(packer *p) {
  uint64_t loads[MOST_SEARCHED] = {0};
  uint32_t trial[MOST_SEARCHED], steps = SEARCH_STEPS;
  if (p->packing.count > MOST_SEARCHED || p->packing.k > MOST_SEARCHED ||
      !search(p, loads, p->packing.count, trial, &steps))
    return false;
  for (uint32_t i = 0; i < p->packing.count; i++)
    move_item(p, p->rising[i], trial[i]);
  return true;
}

/* Gives the items, largest first, to the lightest part; or, if `as_given`, to the parts they
 * have. */
static void deal(packer *p, const uint32_t *rising, uint32_t count, bool as_given) {
  for (uint32_t i = count; i-- > 0;) {
    const uint32_t part = as_given ? p->parts[rising[i]] : p->lightest.entries[1].id;
    p->parts[rising[i]] = GP_NONE;
    move_item(p, rising[i], part);
  }
}

static gpart_status packer_start(gp_scope *scope, const gp_packing *packing, uint32_t *parts,
                                 packer *p) {
  *p = (packer){*packing,
                parts,
                gp_order_by(scope, packing->weights, packing->count),
                gp_scope_zeroed(scope, packing->k, sizeof(uint64_t)),
                gp_heap_new(scope, packing->k),
                gp_scope_alloc(scope, packing->count, sizeof(uint32_t))};
  for (uint32_t part = 0; part < packing->k && !gp_status(scope->ctx); part++)
    set_load(p, part, 0);
  return gp_status(scope->ctx);
}

/* An item of weight w finds a part of at most (total - w) / k. */
uint64_t gp_always_fits(const gp_packing *packing) {
  const uint64_t k = packing->k, capacity = packing->limit * k;
  if (capacity < packing->total_weight)
    return 0;
  return k == 1 ? packing->limit : (capacity - packing->total_weight + k - 1) / (k - 1);
}

bool gp_pack(gpart_context *ctx, const gp_packing *packing, uint32_t *parts) {
  gp_scope scope = {.ctx = ctx};
  packer p;
  bool fits = false;
  if (!packer_start(&scope, packing, parts, &p)) {
    const uint64_t small = gp_always_fits(packing);
    const uint32_t *smallest = p.rising;
    for (; p.packing.count > 0 && packing->weights[*p.rising] <= small; p.rising++)
      p.packing.count--;
    deal(&p, p.rising, p.packing.count, false);
    fits = relieve(&p) || pack_exactly(&p);
    deal(&p, smallest, packing->count - p.packing.count, false);
  }
  return !gp_scope_close(&scope) && fits;
}

bool gp_repack(gpart_context *ctx, const gp_packing *packing, uint32_t *parts) {
  gp_scope scope = {.ctx = ctx};
  packer p;
  bool fits = false;
  if (!packer_start(&scope, packing, parts, &p)) {
    deal(&p, p.rising, packing->count, true);
    fits = relieve(&p);
  }
  return !gp_scope_close(&scope) && fits;
}
