/* The most memory that an operation takes on a GPU beyond its inputs, with its results. */
#ifndef GPART_KERNELS_FOOTPRINT_H
#define GPART_KERNELS_FOOTPRINT_H

#include <stdint.h>

/* Allows for counters, for the least that CUB asks for, and for the rounding of each array. */
enum { GP_FIXED_BYTES = 32 << 10 };

static inline uint64_t gp_csr_bytes(uint64_t vertices, uint64_t arcs) {
  return 16 * vertices + 8 * arcs + 8;
}

static inline uint64_t gp_triples_bytes(uint64_t terms, uint64_t triples) {
  return 8 * terms + terms / 4 + 8 * triples + 16;
}

/* The hash table that merges parallel edges is at most three quarters full. */
static inline uint64_t gp_edge_slots(uint64_t vertices, uint64_t edges) {
  const uint64_t pairs = vertices * vertices / 2;
  const uint64_t most = edges < pairs ? edges : pairs;
  return most + most / 3 + 1;
}

/* A graph made of `edges` among the `entries` of a stream. If none merge, the bound is close. The
 * vertex weights are allocated once the table is gone. */
static inline uint64_t gp_merging_bytes(uint64_t vertices, uint64_t edges, uint64_t entries) {
  const uint64_t slots = gp_edge_slots(vertices, edges);
  const uint64_t arcs = 2 * (edges < slots ? edges : slots);
  const uint64_t table = 12 * slots + entries / 8 + 2 * vertices;
  const uint64_t beyond_weights = table > 8 * vertices ? table - 8 * vertices : 0;
  return gp_csr_bytes(vertices, arcs) + beyond_weights + GP_FIXED_BYTES;
}

/* The build also takes a bit for each triple. This allows for 16 triples a link; with more, add an
 * eighth of a byte for each. */
static inline uint64_t gp_build_bytes(uint64_t vertices, uint64_t links) {
  return gp_merging_bytes(vertices, links, 16 * links);
}

/* Ranking the labels comes first, and leaves nothing behind. */
static inline uint64_t gp_contract_bytes(uint64_t vertices, uint64_t arcs,
                                         uint64_t coarse_vertices) {
  const uint64_t ranking = 5 * vertices + GP_FIXED_BYTES;
  const uint64_t merging = gp_merging_bytes(coarse_vertices, arcs / 2, arcs);
  return ranking > merging ? ranking : merging;
}

/* Room to queue every vertex, which also holds the table of any one hub, and then some. */
static inline uint64_t gp_arena_bytes(uint64_t vertices, uint64_t arcs) {
  return 24 * (vertices + 32) + 2 * arcs;
}

/* The arena, the lists, the bins, the hubs' chunks and CUB's scratch memory. */
static inline uint64_t gp_round_bytes(uint64_t vertices, uint64_t arcs) {
  return gp_arena_bytes(vertices, arcs) + 10 * vertices + arcs / 6 + GP_FIXED_BYTES;
}

static inline uint64_t gp_clustering_bytes(uint64_t vertices, uint64_t arcs) {
  return gp_round_bytes(vertices, arcs) + 41 * vertices;
}

/* The most buckets for each part in rebalancing's histogram. */
static inline uint64_t gp_rank_buckets(uint64_t k) {
  return k < 16 ? 1024 : 16384 / k;
}

static inline uint64_t gp_refinement_bytes(uint64_t vertices, uint64_t arcs, uint64_t k) {
  return gp_round_bytes(vertices, arcs) + 23 * vertices + (20 + 8 * gp_rank_buckets(k)) * k;
}

/* These two include the arrays by vertex that they are given. */
static inline uint64_t gp_components_bytes(uint64_t vertices) {
  return 24 * vertices;
}

static inline uint64_t gp_product_bytes(uint64_t vertices, uint64_t arcs) {
  return 40 * vertices + 9 * arcs;
}

static inline uint64_t gp_closure_bytes(uint64_t terms, uint64_t triples) {
  return 48 * terms + triples;
}

/* What a job takes if all of it runs on the GPU. */
uint64_t gp_device_estimate(uint64_t terms, uint64_t triples, uint64_t vertices, uint64_t links,
                            uint32_t k, double least_pruned_share);

#endif
