/* One pass over the predicate sets, most populous first (section III-C). A set joins the nearest
 * cluster that contains it, so a cluster's schema stays that of its founder. For S within C the
 * Jaccard distance is 1 - |S| / |C|: the nearest is the smallest. */
#include "host/containers/order.h"
#include "kernels/rules/hash.h"
#include "partitioners/schema/steps.h"

/* A predicate's list keeps only its first clusters, which are the most populous. With few
 * predicates and many sets every list is long, and reading them whole would take quadratic time. */
enum { MOST_CANDIDATES = 256 };

/* Lets a distance of exactly the threshold pass, however that was rounded. */
#define ROUNDING 1e-9

typedef struct {
  uint64_t signature; /* a bit for each predicate, hashed */
  uint32_t founder, size;
} candidate;

typedef struct {
  uint64_t begin;
  uint32_t clusters; /* those left off included */
} list;

typedef struct {
  const gp_predicate_sets *sets;
  list *lists;
  candidate *candidates;
  double threshold;
} clustering;

static uint32_t kept(uint32_t clusters) {
  return clusters < MOST_CANDIDATES ? clusters : MOST_CANDIDATES;
}

static uint64_t signature_of(gp_predicate_set set) {
  uint64_t signature = 0;
  for (uint32_t i = 0; i < set.size; i++)
    signature |= 1ULL << gp_hash_below(gp_hash_id(0, set.predicates[i]), 64);
  return signature;
}

static bool contains(gp_predicate_set large, gp_predicate_set small) {
  uint32_t low = 0;
  for (uint32_t i = 0; i < small.size; i++, low++) {
    for (uint32_t high = large.size; low < high;) {
      const uint32_t middle = low + (high - low) / 2;
      if (large.predicates[middle] < small.predicates[i])
        low = middle + 1;
      else
        high = middle;
    }
    if (low == large.size || large.predicates[low] != small.predicates[i])
      return false;
  }
  return true;
}

/* The founder of the cluster to join, or GP_NONE. It is in the list of the rarest predicate. */
static uint32_t nearest(const clustering *c, gp_predicate_set set, uint64_t signature) {
  list rarest = c->lists[set.predicates[0]];
  for (uint32_t i = 1; i < set.size; i++)
    if (c->lists[set.predicates[i]].clusters < rarest.clusters)
      rarest = c->lists[set.predicates[i]];
  candidate best = {.founder = GP_NONE, .size = UINT32_MAX};
  for (uint32_t i = 0; i < kept(rarest.clusters); i++) {
    const candidate *other = &c->candidates[rarest.begin + i];
    if ((signature & ~other->signature) == 0 && other->size > set.size && other->size < best.size &&
        other->size - set.size <= c->threshold * other->size + ROUNDING &&
        contains(gp_set_at(c->sets, other->founder), set))
      best = *other;
  }
  return best.founder;
}

static uint32_t join_or_found(clustering *c, uint32_t index) {
  const gp_predicate_set set = gp_set_at(c->sets, index);
  const uint64_t signature = signature_of(set);
  const uint32_t founder = nearest(c, set, signature);
  if (founder != GP_NONE)
    return founder;
  for (uint32_t i = 0; i < set.size; i++) {
    list *to = &c->lists[set.predicates[i]];
    if (to->clusters < MOST_CANDIDATES)
      c->candidates[to->begin + to->clusters] = (candidate){signature, index, set.size};
    to->clusters++;
  }
  return index;
}

static void make_lists(gp_scope *scope, uint32_t predicate_count, clustering *c) {
  c->lists = gp_scope_zeroed(scope, predicate_count, sizeof *c->lists);
  if (!c->lists)
    return;
  for (uint32_t s = 0; s < c->sets->table.count; s++) {
    const gp_predicate_set set = gp_set_at(c->sets, s);
    for (uint32_t i = 0; i < set.size; i++)
      c->lists[set.predicates[i]].clusters++;
  }
  uint64_t room = 0;
  for (uint32_t p = 0; p < predicate_count; p++) {
    const uint32_t most = kept(c->lists[p].clusters);
    c->lists[p] = (list){.begin = room};
    room += most;
  }
  c->candidates = gp_scope_alloc(scope, room, sizeof *c->candidates);
}

/* Among equally populous sets the larger comes first, so that its subsets can join it. */
static const uint32_t *rank(gp_scope *scope, const gp_predicate_sets *sets) {
  uint64_t *keys = gp_scope_alloc(scope, sets->table.count, sizeof *keys);
  if (!keys)
    return NULL;
  for (uint32_t s = 0; s < sets->table.count; s++)
    keys[s] = ~((uint64_t)sets->table.entries[s].value << 32 | gp_set_at(sets, s).size);
  return gp_order_by(scope, keys, sets->table.count);
}

const uint32_t *gp_cluster_sets(const gp_job *job, gp_scope *scope, const gp_predicate_sets *sets,
                                uint32_t *founders) {
  const uint32_t *ranked = rank(scope, sets);
  gp_scope lists = {.ctx = job->ctx};
  clustering c = {.sets = sets, .threshold = job->options->schema.jaccard};
  make_lists(&lists, job->graph->predicate_count, &c);
  for (uint32_t i = 0; ranked && c.candidates && i < sets->table.count && !gp_status(job->ctx); i++)
    founders[ranked[i]] = join_or_found(&c, ranked[i]);
  return gp_scope_close(&lists) ? NULL : ranked;
}
