/* The most memory that an operation takes on a GPU beyond its inputs, with its results. */
#ifndef GPART_KERNELS_FOOTPRINT_H
#define GPART_KERNELS_FOOTPRINT_H

#include <stdint.h>

static inline uint64_t gp_csr_bytes(uint64_t vertices, uint64_t arcs) {
  return 16 * vertices + 8 * arcs + 8;
}

static inline uint64_t gp_triples_bytes(uint64_t terms, uint64_t triples) {
  return 8 * terms + terms / 4 + 8 * triples + 16;
}

static inline uint64_t gp_build_bytes(uint64_t vertices, uint64_t links) {
  return gp_csr_bytes(vertices, 2 * links) + 48 * links;
}

static inline uint64_t gp_contract_bytes(uint64_t vertices, uint64_t arcs,
                                         uint64_t coarse_vertices) {
  return 8 * vertices + gp_csr_bytes(coarse_vertices, arcs) + 24 * arcs;
}

static inline uint64_t gp_clustering_bytes(uint64_t vertices, uint64_t arcs) {
  return 96 * vertices + 24 * arcs;
}

static inline uint64_t gp_refinement_bytes(uint64_t vertices, uint64_t arcs, uint64_t k) {
  return 80 * vertices + 24 * arcs + 64 * k;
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
                            uint32_t k);

#endif
