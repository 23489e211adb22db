#include "kernels/cuda/clustering.cuh"

#include "kernels/cuda/ops.cuh"

namespace gp {

static void allocate_clusters(Scope &scope, Clusters &c) {
  const uint32_t n = c.graph.vertex_count;
  c.graph_volume = scope.filled<uint64_t>(1, 0);
  c.wishes = scope.filled<uint32_t>(n, 0xFF);
  c.requests = scope.array<uint32_t>(n);
  c.arc_sums = scope.array<uint64_t>(n);
  c.holders = scope.array<Holder>(n);
  c.requested_energies = scope.array<uint8_t>(n);
  c.by_label = scope.array<Cluster>(n);
}

static void make_singletons(Gpu &gpu, const Clusters &c) {
  for_each(gpu, c.graph.vertex_count, [=] __device__(uint64_t v) {
    c.labels[v] = static_cast<uint32_t>(v);
    c.by_label[v] = {c.graph.vertex_weights[v], 0};
  });
}

/* A cluster that has room for all its applicants needs no queue. */
void judge_requests(Gpu &gpu, const gp_clustering &state, const Admission &admission,
                    uint32_t step) {
  uint64_t *demand = state.queues.loads;
  fill_bytes(gpu, demand, 0, state.list.capacity * sizeof *demand);
  tally_listed(gpu, state.list, nullptr, [=] __device__(uint32_t v, Tally & tally) {
    if (const uint32_t label = admission.key(v); label != GP_NONE)
      tally.add(&demand[label], admission.weight(v));
    return 0;
  });
  shortlist(gpu, state.list, state.queues, [=] __device__(uint32_t v) {
    const uint32_t label = admission.key(v);
    return label != GP_NONE && admission.initial_load(label) + demand[label] > admission.cap;
  });
  settle_or_halt(gpu, state.list, state.queues, step, admission);
}

uint64_t *judge_crowd(Gpu &gpu, gp_clustering &state, const Admission &admission, uint64_t length) {
  settle_many(gpu, state.list, state.queues, length, admission);
  return zeroed_scalars(gpu);
}

gp_clustering *ops::clustering_begin(gp_device *device, const gp_csr *graph,
                                     const uint32_t *regions, uint32_t *labels) {
  Gpu &gpu = enter(device);
  auto *state = new_state<gp_clustering>(gpu);
  if (!state)
    return nullptr;
  Clusters &c = state->clusters;
  c.graph = *graph;
  c.regions = regions;
  c.labels = labels;
  allocate_clusters(state->scope, c);
  const Arena arena = make_arena(state->scope, *graph);
  state->queues = make_queues(gpu, state->scope, arena, graph->vertex_count);
  state->bins = make_bins(gpu, state->scope, arena, *graph, graph->vertex_count);
  state->list = make_worklist(state->scope, state->bins);
  make_singletons(gpu, c);
  return unless_failed(gpu, state);
}

uint32_t ops::count_clusters(gp_device *device, gp_clustering *state) {
  Gpu &gpu = enter(device);
  if (gpu.failed)
    return 0;
  const uint32_t n = state->clusters.graph.vertex_count;
  const uint32_t *labels = state->clusters.labels;
  uint32_t *used = state->queues.pairs.keys;
  fill_bytes(gpu, used, 0, n * sizeof *used);
  for_each(gpu, n, [=] __device__(uint64_t v) { raise_flag(&used[labels[v]]); });
  tally_each(gpu, n, zeroed_scalars(gpu),
             [=] __device__(uint64_t label, Tally &) { return used[label]; });
  return static_cast<uint32_t>(read_scalars(gpu).at[0]);
}

void ops::clustering_end(gp_device *device, gp_clustering *state) {
  enter(device);
  delete state;
}

} // namespace gp
