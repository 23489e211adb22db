/* A round of refinement. It lists the vertices that are stale or hopeful, and reads no other rows.
 */
#include "kernels/cuda/ops.cuh"
#include "kernels/cuda/refinement.cuh"
#include "kernels/cuda/row_sums.cuh"

namespace gp {

/* A locked vertex cannot be a candidate, so it may stay stale. */
struct Unsettled {
  Partition p;

  __device__ uint32_t operator()(uint64_t i) const {
    if (i * octet >= p.graph.vertex_count)
      return 0;
    const auto flags = [=](const uint8_t *bytes) {
      return reinterpret_cast<const uint64_t *>(bytes)[i];
    };
    /* The product gathers the low bit of each byte in its top byte. */
    return static_cast<uint32_t>(
        ((flags(p.stale) | flags(p.hopeful)) & ~flags(p.locked)) * 0x0102040810204080 >> 56);
  }
};

struct TargetChooser : PartChooser {
  uint32_t tolerance;

  __device__ bool wanted(uint32_t v) const {
    return p.stale[v] && !p.locked[v];
  }

  __device__ void finish(const Vertex &vertex, const Choice &choice) const {
    p.targets[vertex.id] = choice.best.part;
    p.gains[vertex.id] = choice.gain();
    p.hopeful[vertex.id] =
        choice.best.part != GP_NONE &&
        gp_is_candidate(choice.own_connection, choice.best.connection, tolerance);
    p.stale[vertex.id] = 0;
  }
};

/* The gain of a move once the candidates that rank above it have moved. */
struct GainInTurn {
  Partition p;

  struct Vertex {
    uint32_t id, from, to;
    int64_t gain;
  };

  __device__ bool wanted(uint32_t v) const {
    return p.hopeful[v];
  }
  __device__ Vertex load(uint32_t v) const {
    return {v, p.parts[v], p.targets[v], p.gains[v]};
  }
  __device__ uint64_t term(const Vertex &v, uint32_t u, uint32_t weight, uint64_t &) const {
    const bool gone = p.hopeful[u] && gp_moves_first(p.gains[u], u, v.gain, v.id);
    return gp_arc_gain(v.from, v.to, gone ? p.targets[u] : p.parts[u], weight);
  }
  __device__ void finish(const Vertex &v, uint64_t gain, Tally &) const {
    if (static_cast<int64_t>(gain) >= 0)
      p.moves[v.id] = v.to;
  }
};

void ops::refine(gp_device *device, gp_refinement *state, uint32_t tolerance,
                 gp_partition_state *result) {
  Gpu &gpu = enter(device);
  *result = {};
  if (gpu.failed)
    return;
  const Partition &p = state->partition;
  if (state->refined && tolerance != state->tolerance)
    fill_bytes(gpu, p.stale, 1, p.graph.vertex_count);
  state->refined = true;
  state->tolerance = tolerance;
  zeroed_scalars(gpu);
  select_octets(gpu, state->bins, state->list, Unsettled{p});
  choose_parts(gpu, *state, TargetChooser{{p}, tolerance});
  sum_rows(gpu, state->bins, state->list, nullptr, GainInTurn{p});
  fill_bytes(gpu, p.locked, 0, p.graph.vertex_count);
  *result = report(gpu, *state, apply_moves(gpu, *state, true));
}

} // namespace gp
