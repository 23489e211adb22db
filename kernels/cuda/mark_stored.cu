#include "kernels/cuda/arcs.cuh"
#include "kernels/cuda/ops.cuh"

namespace gp {

constexpr unsigned tile_words = tile_size / 64;

struct Storage {
  gp_device_triples triples;
  const uint64_t *attributes, *forward, *reverse;

  __device__ uint64_t parts_of(uint32_t subject, uint64_t i) const {
    const uint32_t object = triples.objects[i];
    if (!gp_is_link(triples.rule, triples.predicates[i], object))
      return attributes[subject];
    return (forward ? forward[subject] : 0) | (reverse ? reverse[object] : 0);
  }
};

/* A block transposes a tile's masks through shared memory, so that it both reads the triples and
 * writes each bitmap in runs. The 65th column keeps the rows in different banks. */
static GP_KERNEL void mark_kernel(Rows rows, Storage storage, uint32_t part_count, uint64_t words,
                                  uint64_t *bitmaps) {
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
    for (unsigned part = threadIdx.x / tile_words; part < part_count;
         part += block_size / tile_words) {
      uint64_t bits = 0;
      for (unsigned bit = 0; bit < filled; bit++)
        bits |= (masks[row][bit] >> part & 1) << bit;
      bitmaps[part * words + word] = bits;
    }
  }
}

void ops::mark_stored(gp_device *device, const gp_device_triples *triples,
                      const uint64_t *attributes, const uint64_t *forward, const uint64_t *reverse,
                      uint32_t part_count, uint64_t *bitmaps) {
  const uint64_t words = triples->triple_count / 64 + 1;
  launch<Block>(enter(device), divide_up(words, tile_words), mark_kernel, rows_of(*triples),
                Storage{*triples, attributes, forward, reverse}, part_count, words, bitmaps);
}

} // namespace gp
