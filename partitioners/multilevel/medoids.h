/* The medoids of balanced k-medoids clustering (section 4.2). The similarity of two vertices is the
 * weight of their edge over the greatest weight (Eq. 11), so the matrix is as sparse as the
 * graph. */
#ifndef GPART_PARTITIONERS_MULTILEVEL_MEDOIDS_H
#define GPART_PARTITIONERS_MULTILEVEL_MEDOIDS_H

#include "host/runtime/context.h"
#include "kernels/device.h"

/* The k highest density peaks (Eq. 12 to 14). The graph has at least k vertices. */
gpart_status gp_density_peaks(gpart_context *ctx, const gp_csr *graph, uint32_t k,
                              uint32_t *medoids);

/* In each part, the vertex whose similarities are nearest to the part's mean (Eq. 15 and 16). No
 * part is empty. */
gpart_status gp_central_vertices(gpart_context *ctx, const gp_csr *graph, const uint32_t *parts,
                                 uint32_t k, uint32_t *medoids);

#endif
