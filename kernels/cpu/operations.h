/* The OpenMP back end's operations, as kernels/device.h describes them. */
#ifndef GPART_KERNELS_CPU_OPERATIONS_H
#define GPART_KERNELS_CPU_OPERATIONS_H

#include "host/runtime/memory.h"
#include "host/runtime/threads.h"
#include "kernels/device.h"

#include <omp.h>

/* A hot function is compiled once more for AVX2 and BMI, and chosen when the program starts. */
#if defined(__x86_64__) && !defined(__clang__) && __GNUC__ >= 12 && defined(__GLIBC__)
#define GP_HOT __attribute__((target_clones("arch=x86-64-v3", "default"), flatten))
#else
#define GP_HOT
#endif

void gp_cpu_build_csr(gp_device *device, const gp_device_triples *triples,
                      const uint32_t *vertex_of_term, uint32_t vertex_count, gp_csr *graph);
void gp_cpu_contract(gp_device *device, const gp_csr *fine, uint32_t *labels, gp_csr *coarse);

gp_clustering *gp_cpu_clustering_begin(gp_device *device, const gp_csr *graph,
                                       const uint32_t *regions, uint32_t *labels);
uint32_t gp_cpu_prune(gp_device *device, gp_clustering *clustering, uint64_t cap);
uint32_t gp_cpu_propagate(gp_device *device, gp_clustering *clustering,
                          const gp_propagation *round);
void gp_cpu_group(gp_device *device, gp_clustering *clustering, uint64_t cap);
uint32_t gp_cpu_count_clusters(gp_device *device, gp_clustering *clustering);
void gp_cpu_clustering_end(gp_device *device, gp_clustering *clustering);

gp_refinement *gp_cpu_refinement_begin(gp_device *device, const gp_csr *graph, uint32_t k,
                                       uint64_t limit, uint32_t *parts, gp_partition_state *state);
void gp_cpu_refine(gp_device *device, gp_refinement *refinement, uint32_t tolerance,
                   gp_partition_state *state);
void gp_cpu_rebalance(gp_device *device, gp_refinement *refinement, gp_partition_state *state);
void gp_cpu_restore(gp_device *device, gp_refinement *refinement, const uint32_t *parts,
                    gp_partition_state *state);
void gp_cpu_refinement_end(gp_device *device, gp_refinement *refinement);

uint64_t gp_cpu_components(gp_device *device, const uint32_t *edges, uint64_t edge_count,
                           const uint64_t *weights, uint32_t vertex_count, uint32_t *roots,
                           uint64_t *sums);

gp_product *gp_cpu_product_begin(gp_device *device, const gp_arcs *matrix, double start, double *x);
void gp_cpu_multiply(gp_device *device, gp_product *product, gp_squares *squares_of_y);
void gp_cpu_rescale(gp_device *device, gp_product *product, double factor, double base);
void gp_cpu_product_end(gp_device *device, gp_product *product);

void gp_cpu_count_links(gp_device *device, const gp_device_triples *triples, const uint32_t *owners,
                        uint64_t *counts);
void gp_cpu_seed_masks(gp_device *device, const uint32_t *owners, uint32_t term_count,
                       uint32_t first_part, uint64_t *masks);
void gp_cpu_hop(gp_device *device, const gp_device_triples *triples, unsigned direction,
                const uint64_t *reached, uint64_t *next);
void gp_cpu_close_forward(gp_device *device, const gp_device_triples *triples, uint64_t *masks);
void gp_cpu_join_masks(gp_device *device, uint64_t *masks, const uint64_t *more,
                       uint32_t term_count);
void gp_cpu_mark_stored(gp_device *device, const gp_device_triples *triples,
                        const uint64_t *attributes, const uint64_t *forward,
                        const uint64_t *reverse, uint32_t part_count, uint64_t *bitmaps);
void gp_cpu_walk(gp_device *device, const gp_device_triples *triples, uint32_t predicate,
                 bool reverse, const uint64_t *from, uint64_t *to, uint64_t *bitmaps);

#endif
