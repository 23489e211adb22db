#include "kernels/cuda/edges.cuh"
#include "kernels/cuda/ops.cuh"

namespace gp {

static uint64_t count_edges(Gpu &gpu, const gp_device_triples &triples) {
  tally_each(gpu, triples.triple_count, zeroed_scalars(gpu), [=] __device__(uint64_t i, Tally &) {
    return uint64_t{gp_is_link(triples.rule, triples.predicates[i], triples.objects[i]) &&
                    !gp_is_hub(triples.rule, triples.objects[i])};
  });
  return read_scalars(gpu).at[0];
}

void ops::build_csr(gp_device *device, const gp_device_triples *given,
                    const uint32_t *vertex_of_term, uint32_t vertex_count, gp_csr *graph) {
  Gpu &gpu = enter(device);
  const gp_device_triples triples = *given;
  *graph = {};
  graph->vertex_count = vertex_count;
  make_graph(gpu, rows_of(triples), count_edges(gpu, triples), *graph,
             [=] __device__(uint32_t subject, uint64_t i) {
               const uint32_t object = triples.objects[i];
               if (!gp_is_link(triples.rule, triples.predicates[i], object) ||
                   gp_is_hub(triples.rule, object))
                 return Edge{};
               return Edge{vertex_of_term[subject], vertex_of_term[object],
                           triples.link_weights ? triples.link_weights[triples.predicates[i]] : 1};
             });
  graph->vertex_weights = allocate<uint64_t>(gpu, vertex_count);
  drop_if_failed(gpu, *graph);
}

} // namespace gp
