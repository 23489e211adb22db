#include "kernels/footprint.h"

static uint64_t most(uint64_t a, uint64_t b) {
  return a > b ? a : b;
}

/* The greatest step on a level, if the next has `coarser` vertices. A vertex that joins a cluster
 * takes an edge with it. */
static uint64_t step_bytes(uint64_t vertices, uint64_t arcs, uint64_t coarser, uint32_t k) {
  const uint64_t kept = arcs - (arcs < 2 * (vertices - coarser) ? arcs : 2 * (vertices - coarser));
  return most(gp_contract_bytes(vertices, kept, coarser),
              most(gp_clustering_bytes(vertices, arcs),
                   4 * vertices + gp_refinement_bytes(vertices, arcs, k)));
}

/* Pruning is taken to remove no more than it must, and the next level to halve the vertices.
 * The later levels are smaller than the scratch memory that these give back. */
uint64_t gp_device_estimate(uint64_t terms, uint64_t triples, uint64_t vertices, uint64_t links,
                            uint32_t k, double least_pruned_share) {
  const uint64_t arcs = 2 * links, shared = gp_triples_bytes(terms, triples) + 4 * terms;
  const uint64_t gone = (uint64_t)(least_pruned_share * (double)vertices), pruned = vertices - gone;
  const uint64_t left = arcs - (arcs < 2 * gone ? arcs : 2 * gone);
  const uint64_t second =
      gp_csr_bytes(pruned, left) + 4 * pruned + step_bytes(pruned, left, pruned / 2, k);
  const uint64_t levels = gp_csr_bytes(vertices, arcs) + 4 * vertices +
                          most(step_bytes(vertices, arcs, pruned, k), second);
  const uint64_t expansion = shared + 32 * terms + (k < 64 ? k : 64) * (triples / 8 + 8);
  return GP_FIXED_BYTES + most(shared + gp_build_bytes(vertices, links), most(levels, expansion));
}
