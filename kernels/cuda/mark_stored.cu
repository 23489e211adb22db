#include "kernels/cuda/arcs.cuh"
#include "kernels/cuda/ops.cuh"

namespace gp {

constexpr unsigned tile_words = tile_size / 64;

struct Storage {
  gp_device_triples triples;
  const uint64_t *attributes, *forward, *reverse;

  __device__ uint64_t parts_of(uint32_t subject, uint64_t i) const {
    const uint32_t object = triples.objects[i];
    if (!gp_is_link(triples.rule, triples.predicates[i], object) || gp_is_hub(triples.rule, object))
      return attributes[subject];
    return (forward ? forward[subject] : 0) | (reverse ? reverse[object] : 0);
  }
};

/* A step of a trail. It also passes the parts on to the triple's other end. */
struct Step {
  gp_device_triples triples;
  uint32_t predicate;
  bool reverse;
  const uint64_t *from;
  uint64_t *to;

  __device__ uint64_t parts_of(uint32_t subject, uint64_t i) const {
    if (triples.predicates[i] != predicate && predicate != GP_NONE)
      return 0;
    if (reverse && gp_enters_hub(triples.rule, triples.predicates[i], triples.objects[i]))
      return 0;
    const uint64_t parts = from[reverse ? triples.objects[i] : subject];
    set_bits(&to[reverse ? subject : triples.objects[i]], parts);
    return parts;
  }
};

/* A block transposes a tile's masks through shared memory, so that it both reads the triples and
 * writes each bitmap in runs. The 65th column keeps the rows in different banks. */
template <class Source>
GP_KERNEL void mark_kernel(Rows rows, Source storage, uint32_t part_count, bool adds,
                           uint64_t words, uint64_t *bitmaps) {
  using Masks = uint64_t[tile_words][65];
  GP_SHARED(Masks, masks);
  for (uint64_t tile = Block::first(); tile * tile_words < words; tile += Block::stride()) {
    visit_tile(rows, tile, [&](uint32_t subject, uint64_t i) {
      masks[i / 64 % tile_words][i % 64] = storage.parts_of(subject, i);
    });
    const unsigned row = threadIdx.x % tile_words;
    const uint64_t word = tile * tile_words + row;
    if (word >= words)
      continue;
    const auto filled = static_cast<unsigned>(least(rows.arc_count - word * 64, 64));
    uint64_t present = adds ? 0 : ~uint64_t{0};
    for (unsigned bit = 0; adds && bit < filled; bit++)
      present |= masks[row][bit];
    for (unsigned part = threadIdx.x / tile_words; part < part_count;
         part += block_size / tile_words) {
      if (!(present >> part & 1))
        continue;
      uint64_t bits = 0;
      for (unsigned bit = 0; bit < filled; bit++)
        bits |= (masks[row][bit] >> part & 1) << bit;
      bitmaps[part * words + word] = adds ? bitmaps[part * words + word] | bits : bits;
    }
  }
}

void ops::mark_stored(gp_device *device, const gp_device_triples *triples,
                      const uint64_t *attributes, const uint64_t *forward, const uint64_t *reverse,
                      uint32_t part_count, uint64_t *bitmaps) {
  const uint64_t words = triples->triple_count / 64 + 1;
  launch<Block>(enter(device), divide_up(words, tile_words), mark_kernel<Storage>,
                rows_of(*triples), Storage{*triples, attributes, forward, reverse}, part_count,
                false, words, bitmaps);
}

void ops::walk(gp_device *device, const gp_device_triples *triples, uint32_t predicate,
               bool reverse, const uint64_t *from, uint64_t *to, uint64_t *bitmaps) {
  Gpu &gpu = enter(device);
  const uint64_t words = triples->triple_count / 64 + 1;
  fill_bytes(gpu, to, 0, triples->term_count * sizeof *to);
  launch<Block>(gpu, divide_up(words, tile_words), mark_kernel<Step>, rows_of(*triples),
                Step{*triples, predicate, reverse, from, to}, 64U, true, words, bitmaps);
}

} // namespace gp
