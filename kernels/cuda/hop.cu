/* The masks of the frontier expansion. */
#include "kernels/cuda/arcs.cuh"
#include "kernels/cuda/ops.cuh"

namespace gp {

void ops::seed_masks(gp_device *device, const uint32_t *owners, uint32_t term_count,
                     uint32_t first_part, uint64_t *masks) {
  for_each(enter(device), term_count, [=] __device__(uint64_t term) {
    const uint32_t bit = owners[term] - first_part;
    masks[term] = bit < 64 ? uint64_t{1} << bit : 0;
  });
}

void ops::hop(gp_device *device, const gp_device_triples *given, unsigned direction,
              const uint64_t *reached, uint64_t *next) {
  Gpu &gpu = enter(device);
  const gp_device_triples triples = *given;
  copy_bytes(gpu, next, reached, triples.term_count * sizeof *next);
  for_each_arc(gpu, rows_of(triples), [=] __device__(uint32_t subject, uint64_t i) {
    const uint32_t object = triples.objects[i];
    if (!gp_is_link(triples.rule, triples.predicates[i], object))
      return;
    const uint64_t at_subject = reached[subject];
    const uint64_t at_object = reached[object];
    if (direction & GP_FORWARD)
      set_bits(&next[object], at_subject & ~at_object);
    if ((direction & GP_REVERSE) && !gp_is_hub(triples.rule, object))
      set_bits(&next[subject], at_object & ~at_subject);
  });
}

void ops::join_masks(gp_device *device, uint64_t *masks, const uint64_t *more,
                     uint32_t term_count) {
  for_each(enter(device), term_count, [=] __device__(uint64_t term) { masks[term] |= more[term]; });
}

} // namespace gp
