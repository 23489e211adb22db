/* A round of label propagation.
 *
 * CUB takes the length of a sort from the host, which does not know how many vertices a step has.
 * So each step sorts a window that is four standard deviations above the mean. In the rare round
 * with a step that overflows it, the device moves nothing, and the round is run again. */
#include "kernels/cuda/choose.cuh"
#include "kernels/cuda/clustering.cuh"
#include "kernels/cuda/ops.cuh"
#include "kernels/cuda/tally.cuh"

#include <cmath>

namespace gp {

enum { moved_scalar, longest_step_scalar };

struct LabelChooser {
  Clusters c;
  gp_propagation round;
  uint32_t step;

  struct Vertex {
    gp_chooser chooser;
    uint32_t id, label, region;
  };

  struct Choice {
    gp_choice labels;
    uint64_t own_connection;
  };

  static __device__ Choice none() {
    return {gp_choice_none(), 0};
  }

  __device__ bool wanted(uint32_t v) const {
    return gp_propagation_step(&round, v) == step;
  }

  __device__ Vertex load(uint32_t v) const {
    return {
        {c.graph.vertex_weights[v], c.arc_sums[v], c.graph_volume}, v, c.labels[v], c.region_of(v)};
  }

  __device__ Bundle classify(const Vertex &vertex, uint32_t u, uint32_t weight) const {
    return {c.region_of(u) == vertex.region ? c.labels[u] : GP_NONE, c.energies[u], weight};
  }

  __device__ void offer(const Vertex &vertex, Choice &choice, const Bundle &arcs) const {
    if (arcs.key == vertex.label) {
      choice.own_connection = arcs.weight;
      return;
    }
    const gp_offer label = {arcs.key, arcs.mark, arcs.weight, c.weights[arcs.key],
                            c.volumes[arcs.key]};
    gp_choice_offer(&round, &vertex.chooser, &label, &choice.labels);
  }

  __device__ void merge(const Vertex &, Choice &choice, const Choice &other) const {
    gp_choice_merge(&choice.labels, &other.labels);
    choice.own_connection += other.own_connection;
  }

  __device__ void finish(const Vertex &vertex, const Choice &choice) const {
    const uint32_t v = vertex.id;
    const bool moves = gp_choice_moves(&round, &vertex.chooser, &choice.labels,
                                       choice.own_connection, c.volumes[vertex.label]);
    c.wishes[v] = choice.labels.wish.label;
    c.requests[v] = moves ? choice.labels.open.label : GP_NONE;
    if (moves)
      c.requested_energies[v] = gp_energy_after(&round, choice.labels.open.energy,
                                                c.graph.offsets[v + 1] - c.graph.offsets[v]);
  }
};

static void sort_by_step(Gpu &gpu, Queues &queues, const Clusters &c, const gp_propagation &round) {
  const uint32_t n = c.graph.vertex_count;
  enqueue(gpu, queues, n, [=] __device__(uint32_t v) {
    return Entry{gp_propagation_step(&round, v), v};
  });
  copy_bytes(gpu, c.by_step, split(gpu, queues, n, round.steps, c.step_starts),
             n * sizeof *c.by_step);
}

/* Leaves every step empty if one is longer than the window. */
static void open_steps(Gpu &gpu, const Clusters &c, uint32_t steps, uint32_t window,
                       uint64_t *scalars) {
  for_each(gpu, steps, [=] __device__(uint64_t step) {
    uint64_t longest = 0;
    for (uint32_t other = 0; other < steps; other++) {
      const uint64_t length = c.step_starts[other + 1] - c.step_starts[other];
      longest = length > longest ? length : longest;
    }
    c.step_spans[step] =
        longest <= window ? Span{c.step_starts[step], c.step_starts[step + 1]} : Span{0, 0};
    if (step == 0)
      scalars[longest_step_scalar] = longest;
  });
}

static void queue_requests(Gpu &gpu, const Queues &queues, const Clusters &c, uint32_t step,
                           uint32_t window) {
  enqueue(gpu, queues, window, [=] __device__(uint32_t i) {
    const Span span = c.step_spans[step];
    if (i >= span.size())
      return Entry{GP_NONE, 0};
    const uint32_t v = c.by_step[span.begin + i];
    return Entry{c.requests[v], v};
  });
}

static void admit(Gpu &gpu, const Line &line, uint32_t window, const Clusters &c, uint64_t cap,
                  uint64_t *moved) {
  tally_each(gpu, window, moved, [=] __device__(uint64_t i, Tally & tally) {
    const uint32_t to = line.queues[i];
    if (to == GP_NONE || line.loads[i] > cap)
      return 0;
    const uint32_t v = line.vertices[i];
    const uint32_t from = c.labels[v];
    tally.add(&c.weights[to], c.graph.vertex_weights[v]);
    tally.add(&c.volumes[to], c.arc_sums[v]);
    tally.add(&c.weights[from], -c.graph.vertex_weights[v]);
    tally.add(&c.volumes[from], -c.arc_sums[v]);
    c.labels[v] = to;
    c.energies[v] = c.requested_energies[v];
    return 1;
  });
}

static Scalars run_steps(Gpu &gpu, gp_clustering &state, const gp_propagation &round,
                         uint32_t window) {
  const Clusters &c = state.clusters;
  const Admission admission = {c.graph.vertex_count, 0, c.graph.vertex_weights, c.weights};
  uint64_t *scalars = zeroed_scalars(gpu);
  open_steps(gpu, c, round.steps, window, scalars);
  for (uint32_t step = 0; step < round.steps; step++) {
    choose(gpu, state.bins, {window, c.by_step, &c.step_spans[step]}, LabelChooser{c, round, step});
    queue_requests(gpu, state.queues, c, step, window);
    admit(gpu, line_up(gpu, state.queues, window, admission), window, c, round.cap,
          &scalars[moved_scalar]);
  }
  return read_scalars(gpu);
}

uint32_t ops::propagate(gp_device *device, gp_clustering *state, const gp_propagation *round) {
  Gpu &gpu = enter(device);
  if (round->steps == 0 || round->steps > most_steps)
    fail(gpu, "propagating labels", "the number of steps is out of range");
  if (gpu.failed)
    return 0;
  const uint32_t n = state->clusters.graph.vertex_count;
  const double mean = static_cast<double>(n) / round->steps;
  const uint64_t window = least(n, static_cast<uint64_t>(mean + 4 * std::sqrt(mean)) + 1);
  sort_by_step(gpu, state->queues, state->clusters, *round);
  Scalars result = run_steps(gpu, *state, *round, static_cast<uint32_t>(window));
  if (result.at[longest_step_scalar] > window)
    result = run_steps(gpu, *state, *round, static_cast<uint32_t>(result.at[longest_step_scalar]));
  return static_cast<uint32_t>(result.at[moved_scalar]);
}

} // namespace gp
