#include "kernels/cuda/edges.cuh"
#include "kernels/cuda/ops.cuh"
#include "kernels/cuda/primitives.cuh"

namespace gp {

/* Replaces each label by its rank among those in use, and returns their number. */
static uint32_t rank_labels(Gpu &gpu, uint32_t *labels, uint32_t count) {
  Scope scope(gpu);
  uint32_t *ranks = scope.filled<uint32_t>(uint64_t{count} + 1, 0);
  uint64_t *used = zeroed_scalars(gpu);
  for_each(gpu, count, [=] __device__(uint64_t v) { raise_flag(&ranks[labels[v]]); });
  sum_before(gpu, ranks, uint64_t{count} + 1);
  for_each(gpu, count, [=] __device__(uint64_t v) {
    labels[v] = ranks[labels[v]];
    if (v == 0)
      *used = ranks[count];
  });
  return static_cast<uint32_t>(read_scalars(gpu).at[0]);
}

static uint64_t *weigh_clusters(Gpu &gpu, const gp_csr &fine, const uint32_t *labels,
                                uint32_t count) {
  uint64_t *weights = allocate<uint64_t>(gpu, count);
  fill_bytes(gpu, weights, 0, count * sizeof *weights);
  tally_each(gpu, fine.vertex_count, nullptr, [=] __device__(uint64_t v, Tally & tally) {
    tally.add(&weights[labels[v]], fine.vertex_weights[v]);
    return 0;
  });
  return weights;
}

void ops::contract(gp_device *device, const gp_csr *given, uint32_t *labels, gp_csr *coarse) {
  Gpu &gpu = enter(device);
  const gp_csr fine = *given;
  *coarse = {};
  coarse->vertex_count = rank_labels(gpu, labels, fine.vertex_count);
  make_graph(gpu, rows_of(fine), fine.arc_count / 2, *coarse,
             [=] __device__(uint32_t v, uint64_t arc) {
               const uint32_t u = fine.targets[arc];
               return v < u ? Edge{labels[v], labels[u], fine.edge_weights[arc]} : Edge{};
             });
  coarse->vertex_weights = weigh_clusters(gpu, fine, labels, coarse->vertex_count);
  drop_if_failed(gpu, *coarse);
}

} // namespace gp
