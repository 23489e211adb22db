/* Follows all directed walks at once. A state is a vertex with the set of parts that hold some walk
 * to it; there are few distinct states, however many walks there are. */
#include "tools/verify/audit.h"

#define XXH_INLINE_ALL
#include <string.h>
#include <xxhash.h>

/* Distinct records of `words` words, in the order of their arrival. */
typedef struct {
  gpart_context *ctx;
  size_t words, count, capacity, slot_count;
  uint64_t *records;
  uint32_t *slots; /* a record's index plus 1 */
} record_set;

static uint32_t *slot_of(const record_set *set, const uint64_t *record) {
  const size_t bytes = set->words * sizeof *record;
  size_t at = XXH3_64bits(record, bytes) % set->slot_count;
  while (set->slots[at] &&
         memcmp(set->records + (set->slots[at] - 1) * set->words, record, bytes) != 0)
    at = (at + 1) % set->slot_count;
  return &set->slots[at];
}

/* The record's index, or 0 when out of memory. */
static uint32_t intern(record_set *set, const uint64_t *record) {
  if (2 * set->count >= set->slot_count) {
    uint32_t *slots = gp_alloc_zeroed(set->ctx, 4 * set->count + 64, sizeof *slots);
    if (!slots)
      return 0;
    gp_free(set->ctx, set->slots);
    set->slots = slots;
    set->slot_count = 4 * set->count + 64;
    for (uint32_t i = 0; i < set->count; i++)
      *slot_of(set, set->records + i * set->words) = i + 1;
  }
  uint32_t *slot = slot_of(set, record);
  if (*slot == 0) {
    if (!gp_reserve(set->ctx, &set->records, &set->capacity, set->count + 1,
                    set->words * sizeof *record))
      return 0;
    memcpy(set->records + set->count * set->words, record, set->words * sizeof *record);
    *slot = (uint32_t)++set->count;
  }
  return *slot - 1;
}

/* Gives each triple the set of the parts that store it, and counts the vertices in one part
 * alone. */
static uint64_t find_holders(gp_audit *audit, record_set *sets, uint32_t *holders) {
  const gp_graph *graph = &audit->all.graph;
  uint64_t bits[GP_MAX_PARTS / 64] = {0}, merged = 0;
  uint32_t *parts = gp_scope_zeroed(&audit->scope, graph->terms.count, sizeof *parts); /* plus 1 */
  intern(sets, bits);
  for (uint32_t p = 0; p < audit->all.folder.part_count; p++)
    for (uint64_t row = 0; row < audit->all.parts[p].triple_count && !gp_status(audit->ctx);
         row++) {
      const gp_spo triple = gp_part_triple(&audit->all.parts[p], row);
      const uint64_t t = gp_graph_find_triple(graph, triple);
      memcpy(bits, sets->records + holders[t] * sets->words, sets->words * sizeof *bits);
      bits[p / 64] |= 1ULL << p % 64;
      holders[t] = intern(sets, bits);
      const uint32_t ends[] = {triple.subject, audit->is_link[t] ? triple.object : triple.subject};
      for (int end = 0; end < 2; end++)
        parts[ends[end]] = parts[ends[end]] == 0 || parts[ends[end]] == p + 1 ? p + 1 : GP_NONE;
    }
  for (uint32_t term = 0; parts && term < graph->terms.count; term++)
    merged += parts[term] != 0 && parts[term] != GP_NONE;
  return merged;
}

/* Extends the walks that end at `vertex` and are held by the set `held` by each of its links. */
static void extend(gp_audit *audit, record_set *sets, const uint32_t *holders, uint32_t vertex,
                   uint32_t held, record_set *states) {
  const gp_graph *graph = &audit->all.graph;
  for (uint64_t t = graph->offsets[vertex];
       t < graph->offsets[vertex + 1] && !gp_status(audit->ctx); t++) {
    if (!audit->is_link[t])
      continue;
    uint64_t bits[GP_MAX_PARTS / 64];
    for (size_t w = 0; w < sets->words; w++)
      bits[w] = sets->records[holders[t] * sets->words + w] &
                (held == GP_NONE ? UINT64_MAX : sets->records[held * sets->words + w]);
    const uint64_t still_held = intern(sets, bits);
    if (still_held == 0)
      gp_refute(audit, "no part holds the whole of a chain that ends with %s",
                gp_audit_quote(audit, gp_graph_triple(graph, vertex, t)).text);
    intern(states, &(uint64_t){still_held << 32 | graph->objects[t]});
  }
}

gpart_status gp_audit_chains(gp_audit *audit) {
  const gp_folder *folder = &audit->all.folder;
  if (!folder->guarantee.around.whole_chains)
    return GPART_OK;
  record_set sets = {audit->ctx, .words = (folder->part_count + 63) / 64};
  record_set states = {audit->ctx, .words = 1};
  uint32_t *holders =
      gp_scope_zeroed(&audit->scope, audit->all.graph.triple_count, sizeof *holders);
  const uint64_t merged = find_holders(audit, &sets, holders);
  for (uint32_t term = 0; term < audit->all.graph.terms.count; term++)
    extend(audit, &sets, holders, term, GP_NONE, &states);
  for (size_t i = 0; i < states.count; i++)
    extend(audit, &sets, holders, (uint32_t)states.records[i], (uint32_t)(states.records[i] >> 32),
           &states);
  gp_audit_count(audit, json_object_get(folder->manifest, "metrics"), "metrics", "merged_vertices",
                 merged);
  gp_free(audit->ctx, sets.records);
  gp_free(audit->ctx, sets.slots);
  gp_free(audit->ctx, states.records);
  gp_free(audit->ctx, states.slots);
  return gp_status(audit->ctx);
}
