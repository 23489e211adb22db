#include "kernels/footprint.h"

static uint64_t most(uint64_t a, uint64_t b) {
  return a > b ? a : b;
}

/* Coarsening is taken to keep a third of the vertices, and every arc. The later levels are smaller
 * than the scratch memory that the first one gives back. */
uint64_t gp_device_estimate(uint64_t terms, uint64_t triples, uint64_t vertices, uint64_t links,
                            uint32_t k) {
  const uint64_t arcs = 2 * links, shared = gp_triples_bytes(terms, triples) + 4 * terms;
  const uint64_t step = most(gp_contract_bytes(vertices, arcs, vertices / 3),
                             most(gp_clustering_bytes(vertices, arcs),
                                  4 * vertices + gp_refinement_bytes(vertices, arcs, k)));
  const uint64_t levels = gp_csr_bytes(vertices, arcs) + 4 * vertices + step;
  const uint64_t expansion = shared + 32 * terms + (k < 64 ? k : 64) * (triples / 8 + 8);
  return (64 << 10) + most(shared + gp_build_bytes(vertices, links), most(levels, expansion));
}
