#include "kernels/cuda/arcs.cuh"
#include "kernels/cuda/ops.cuh"

namespace gp {

void ops::count_links(gp_device *device, const gp_device_triples *given, const uint32_t *owners,
                      uint64_t *counts) {
  Gpu &gpu = enter(device);
  const gp_device_triples triples = *given;
  fill_bytes(gpu, counts, 0, 2 * sizeof *counts * triples.predicate_count);
  tally_arcs(gpu, rows_of(triples), nullptr,
             [=] __device__(uint32_t subject, uint64_t i, Tally & tally) {
               const uint32_t predicate = triples.predicates[i];
               const uint32_t object = triples.objects[i];
               if (gp_is_link(triples.rule, predicate, object)) {
                 uint64_t *pair = &counts[2 * uint64_t{predicate}];
                 tally.add(&pair[0], 1);
                 tally.add(&pair[1], owners[subject] != owners[object]);
               }
               return 0;
             });
}

} // namespace gp
