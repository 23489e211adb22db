#include "io/file/checksum.h"

#include "host/runtime/memory.h"
#include "host/runtime/threads.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

uint64_t gp_checksum_bytes(const void *bytes, size_t length, uint64_t seed) {
  return XXH3_64bits_withSeed(bytes, length, seed);
}

/* The finaliser of SplitMix64. */
static uint64_t mix(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9ULL;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EBULL;
  return x ^ (x >> 31);
}

static uint64_t hash_triple(const gp_graph *graph, const uint64_t *hashes, uint32_t subject,
                            uint64_t triple) {
  const uint64_t predicate = hashes[graph->predicate_terms[graph->predicates[triple]]];
  return mix(mix(mix(hashes[subject]) + predicate) + hashes[graph->objects[triple]]);
}

static uint64_t sum_triples(gpart_context *ctx, const gp_graph *graph, const uint64_t *hashes) {
  uint64_t sum = 0;
#pragma omp parallel for num_threads(gp_threads_for(ctx, graph->triple_count))                     \
    schedule(dynamic, 4096) reduction(+ : sum)
  for (uint32_t subject = 0; subject < graph->terms.count; subject++)
    for (uint64_t t = graph->offsets[subject]; t < graph->offsets[subject + 1]; t++)
      sum += hash_triple(graph, hashes, subject, t);
  return sum;
}

/* What a triple's memberships add, in place of the one statement that sum_triples() counted. */
static uint64_t sum_memberships(const gp_graph *graph, const uint64_t *hashes) {
  uint64_t sum = 0;
  uint32_t subject = 0;
  for (uint64_t m = 0; m < graph->membership_count; m++) {
    const gp_membership membership = graph->memberships[m];
    subject = gp_row_of(graph->offsets, graph->terms.count, subject, membership.triple);
    const uint64_t hash = hash_triple(graph, hashes, subject, membership.triple);
    if (m == 0 || graph->memberships[m - 1].triple != membership.triple)
      sum -= hash;
    sum += membership.name == GP_NONE ? hash : mix(hash + hashes[membership.name]);
  }
  return sum;
}

gpart_status gp_checksum_graph(gpart_context *ctx, const gp_graph *graph, uint64_t *checksum) {
  uint64_t *hashes = gp_alloc(ctx, graph->terms.count, sizeof *hashes);
  if (!hashes)
    return gp_status(ctx);
#pragma omp parallel for num_threads(gp_threads_for(ctx, graph->terms.count))
  for (uint32_t term = 0; term < graph->terms.count; term++) {
    const gp_text text = gp_term_text(&graph->terms, term);
    hashes[term] = XXH3_64bits(text.bytes, text.length);
  }
  *checksum = sum_triples(ctx, graph, hashes) + sum_memberships(graph, hashes);
  gp_free(ctx, hashes);
  return gp_status(ctx);
}
