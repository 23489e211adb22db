#include "kernels/selftest/sample.h"

#include "kernels/rules/hash.h"

enum { RARE_PREDICATES = 1500, LARGEST_CLIQUE = 24 };

/* With no arrays it only counts. */
typedef struct {
  uint64_t seed, count;
  uint32_t *predicates, *objects;
} writer;

uint32_t gp_sample_draw(uint64_t seed, uint64_t index, uint32_t count) {
  return gp_hash_below((uint32_t)gp_derive_seed(seed, index), count);
}

static void add_triple(writer *out, uint32_t predicate, uint32_t object) {
  if (out->objects) {
    out->predicates[out->count] = predicate;
    out->objects[out->count] = object;
  }
  out->count++;
}

static void add_link(writer *out, uint32_t vertex) {
  const uint32_t draw = gp_sample_draw(~out->seed, out->count, 2 * RARE_PREDICATES);
  add_triple(out, 1 + (draw < RARE_PREDICATES ? draw : draw % 3), 2 * vertex);
}

/* Each scale of ids is as likely as any other, so a vertex's degree falls as 1 / id. */
static void add_skewed_links(writer *out, uint32_t v, uint32_t n) {
  for (uint32_t links = gp_sample_draw(out->seed + 1, v, 6); links > 0; links--) {
    const uint32_t scale = gp_sample_draw(out->seed + 2, out->count, 14);
    add_link(out, gp_sample_draw(out->seed + 3, out->count, n) >> scale);
  }
}

static void add_clique_links(writer *out, uint32_t v) {
  const uint32_t first = v - v % LARGEST_CLIQUE;
  if (v - first <= gp_sample_draw(out->seed + 1, first, LARGEST_CLIQUE))
    for (uint32_t u = first; u < v; u++)
      add_link(out, u);
}

/* The first vertices link to the last 8, 9, 16, 17, 32, 33 and so on. */
static void add_graded_links(writer *out, uint32_t v, uint32_t n) {
  const uint32_t degree = v < 32 ? (8U << v / 2) + v % 2 : 0;
  if (degree + 32 <= n)
    for (uint32_t i = 0; i < degree; i++)
      add_link(out, n - 1 - i);
}

static void add_row(writer *out, gp_topology topology, uint32_t v, uint32_t n) {
  if (gp_sample_draw(out->seed + 4, v, 3) == 0)
    add_triple(out, 0, 0);
  if (topology == GP_TOPOLOGY_CHAIN && v + 1 < n)
    add_link(out, v + 1);
  if (topology == GP_TOPOLOGY_STAR && v > n / 2)
    add_link(out, n / 2);
  for (uint32_t u = 0; topology == GP_TOPOLOGY_STAR && v == n / 2 && u < v; u++)
    add_link(out, u);
  if (topology == GP_TOPOLOGY_POWER_LAW)
    add_skewed_links(out, v, n);
  if (topology == GP_TOPOLOGY_DISCONNECTED)
    add_clique_links(out, v);
  if (topology == GP_TOPOLOGY_DEGREES)
    add_graded_links(out, v, n);
  if (gp_sample_draw(out->seed + 5, v, 2) == 0)
    add_triple(out, 1, 2 * gp_sample_draw(out->seed + 6, v, n) + 1);
}

gpart_status gp_sample_make(gp_scope *scope, gp_topology topology, uint32_t vertex_count,
                            uint64_t seed, gp_sample *sample) {
  const uint32_t terms = 2 * vertex_count;
  writer counter = {.seed = seed};
  for (uint32_t v = 0; v < vertex_count; v++)
    add_row(&counter, topology, v, vertex_count);
  writer out = {seed, 0, gp_scope_alloc(scope, counter.count, sizeof(uint32_t)),
                gp_scope_alloc(scope, counter.count, sizeof(uint32_t))};
  uint64_t *offsets = gp_scope_zeroed(scope, (size_t)terms + 1, sizeof *offsets);
  uint32_t *literals = gp_scope_zeroed(scope, terms / 32 + 1, sizeof *literals);
  uint32_t *vertex_of_term = gp_scope_alloc(scope, terms, sizeof *vertex_of_term);
  if (gp_status(scope->ctx))
    return gp_status(scope->ctx);
  for (uint32_t term = 0; term < terms; term++) {
    if (term % 2 == 0)
      add_row(&out, topology, term / 2, vertex_count);
    offsets[term + 1] = out.count;
    literals[term / 32] |= term % 2 << term % 32;
    vertex_of_term[term] = term % 2 ? GP_NONE : term / 2;
  }
  *sample = (gp_sample){{terms,
                         RARE_PREDICATES + 1,
                         out.count,
                         offsets,
                         out.predicates,
                         out.objects,
                         {0, literals, NULL},
                         NULL},
                        vertex_count,
                        vertex_of_term};
  return GPART_OK;
}
