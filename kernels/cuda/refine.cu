#include "kernels/cuda/choose.cuh"
#include "kernels/cuda/ops.cuh"
#include "kernels/cuda/refinement.cuh"
#include "kernels/cuda/row_sums.cuh"

namespace gp {

/* A locked vertex cannot be a candidate, so it may stay stale. */
struct TargetChooser : PartChooser {
  __device__ bool wanted(uint32_t v) const {
    return p.stale[v] && !p.locked[v];
  }

  __device__ void finish(const Vertex &vertex, const Choice &choice) const {
    p.targets[vertex.id] = choice.best.part;
    p.gains[vertex.id] = choice.gain();
    p.own_connections[vertex.id] = choice.own_connection;
  }
};

static void name_candidates(Gpu &gpu, const Partition &p, uint32_t tolerance) {
  for_each(gpu, p.graph.vertex_count, [=] __device__(uint64_t v) {
    uint32_t move = GP_NONE;
    if (!p.locked[v]) {
      p.stale[v] = 0;
      if (p.targets[v] != GP_NONE &&
          gp_is_candidate(p.own_connections[v], p.own_connections[v] + p.gains[v], tolerance))
        move = p.targets[v];
    }
    p.moves[v] = move;
  });
}

static void sum_gains_in_turn(Gpu &gpu, const Bins &bins, const Partition &p) {
  sum_rows(
      gpu, bins, p.arc_sums, [=] __device__(uint32_t v) { return p.moves[v] != GP_NONE; },
      [=] __device__(uint32_t v, uint32_t u, uint32_t weight) {
        const bool gone = p.moves[u] != GP_NONE && gp_moves_first(p.gains[u], u, p.gains[v], v);
        return gp_arc_gain(p.parts[v], p.moves[v], gone ? p.moves[u] : p.parts[u], weight);
      });
}

static void keep_gainful(Gpu &gpu, const Partition &p) {
  for_each(gpu, p.graph.vertex_count, [=] __device__(uint64_t v) {
    if (p.moves[v] != GP_NONE && static_cast<int64_t>(p.arc_sums[v]) < 0)
      p.moves[v] = GP_NONE;
    p.locked[v] = p.moves[v] != GP_NONE;
  });
}

void ops::refine(gp_device *device, gp_refinement *state, uint32_t tolerance,
                 gp_partition_state *result) {
  Gpu &gpu = enter(device);
  *result = {};
  if (gpu.failed)
    return;
  const Partition &p = state->partition;
  choose(gpu, state->bins, TargetChooser{{p}});
  name_candidates(gpu, p, tolerance);
  sum_gains_in_turn(gpu, state->bins, p);
  keep_gainful(gpu, p);
  *result = apply_moves(gpu, *state);
}

} // namespace gp
