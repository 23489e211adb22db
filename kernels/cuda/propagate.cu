/* A round of label propagation. Its steps are launched together, and the host waits once, unless a
 * step has so many applicants for full clusters that it halts the round (see queues.cuh). */
#include "kernels/cuda/choose.cuh"
#include "kernels/cuda/clustering.cuh"
#include "kernels/cuda/ops.cuh"
#include "kernels/cuda/row_sums.cuh"

namespace gp {

constexpr unsigned most_steps = 32;

/* Sets up the singletons for their first round. */
struct Volumes {
  Clusters c;
  using Vertex = uint32_t;

  __device__ bool wanted(uint32_t) const {
    return true;
  }
  __device__ Vertex load(uint32_t v) const {
    return v;
  }
  __device__ uint64_t term(Vertex, uint32_t, uint32_t weight, uint64_t &graph_volume) const {
    graph_volume += weight;
    return weight;
  }
  __device__ void finish(Vertex v, uint64_t volume, Tally &) const {
    c.arc_sums[v] = c.by_label[v].volume = volume;
    c.holders[v] = {v, GP_FULL_ENERGY};
  }
};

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
    return {{c.graph.vertex_weights[v], c.arc_sums[v], *c.graph_volume},
            v,
            c.labels[v],
            c.region_of(v)};
  }

  __device__ Bundle classify(const Vertex &vertex, uint32_t u, uint32_t weight) const {
    const Holder holder = c.holders[u];
    return {c.region_of(u) == vertex.region ? holder.label : GP_NONE, holder.energy, weight};
  }

  __device__ void offer(const Vertex &vertex, Choice &choice, const Bundle &arcs) const {
    if (arcs.key == vertex.label) {
      choice.own_connection = arcs.weight;
      return;
    }
    const Cluster cluster = c.by_label[arcs.key];
    const gp_offer label = {arcs.key, arcs.mark, arcs.weight, cluster.weight, cluster.volume};
    gp_choice_offer(&round, &vertex.chooser, &label, &choice.labels);
  }

  __device__ void merge(const Vertex &, Choice &choice, const Choice &other) const {
    gp_choice_merge(&choice.labels, &other.labels);
    choice.own_connection += other.own_connection;
  }

  __device__ void finish(const Vertex &vertex, const Choice &choice) const {
    const uint32_t v = vertex.id;
    const bool moves = gp_choice_moves(&round, &vertex.chooser, &choice.labels,
                                       choice.own_connection, c.by_label[vertex.label].volume);
    c.wishes[v] = choice.labels.wish.label;
    c.requests[v] = moves ? choice.labels.open.label : GP_NONE;
    if (moves)
      c.requested_energies[v] = gp_energy_after(&round, choice.labels.open.energy,
                                                c.graph.offsets[v + 1] - c.graph.offsets[v]);
  }
};

static void select_step(Gpu &gpu, const gp_clustering &state, const gp_propagation &round,
                        uint32_t step) {
  select_octets(gpu, state.bins, state.list, [=] __device__(uint64_t i) {
    uint32_t bits = 0;
    for (uint32_t bit = 0; bit < octet; bit++)
      if (gp_propagation_step(&round, static_cast<uint32_t>(i * octet + bit)) == step)
        bits |= 1U << bit;
    return bits;
  });
}

static void grant_requests(Gpu &gpu, const Worklist &list, const Clusters &c, uint64_t *moved) {
  tally_listed(gpu, list, moved, [=] __device__(uint32_t v, Tally & tally) {
    const uint32_t to = c.requests[v];
    if (to == GP_NONE)
      return 0;
    const uint32_t from = c.labels[v];
    const uint64_t weight = c.graph.vertex_weights[v], volume = c.arc_sums[v];
    tally.add(&c.by_label[to].weight, weight);
    tally.add(&c.by_label[to].volume, volume);
    tally.add(&c.by_label[from].weight, -weight);
    tally.add(&c.by_label[from].volume, -volume);
    c.labels[v] = to;
    c.holders[v] = {to, c.requested_energies[v]};
    return 1;
  });
}

/* After a step that halted, the next is launched alone, since it is likely to halt too. */
static uint64_t run_steps(Gpu &gpu, gp_clustering &state, const gp_propagation &round) {
  const Clusters &c = state.clusters;
  const Admission admission = {c, round.cap, false};
  uint64_t *moved = zeroed_scalars(gpu);
  uint64_t total = 0;
  for (uint32_t step = 0;;) {
    for (const uint32_t end = least(state.crowded ? step + 1 : round.steps, round.steps);
         step < end; step++) {
      select_step(gpu, state, round, step);
      choose<block_degree>(gpu, state.bins, state.list, LabelChooser{c, round, step});
      judge_requests(gpu, state, admission, step);
      grant_requests(gpu, state.list, c, moved);
    }
    const Scalars result = read_scalars(gpu);
    state.crowded = result.at[halt_scalar] != 0;
    if (state.crowded) {
      total += result.at[0];
      step = static_cast<uint32_t>(result.at[halted_step_scalar]);
      moved = judge_crowd(gpu, state, admission, result.at[halt_scalar]);
      select_step(gpu, state, round, step++);
      grant_requests(gpu, state.list, c, moved);
    } else if (step == round.steps) {
      return total + result.at[0];
    }
  }
}

uint32_t ops::propagate(gp_device *device, gp_clustering *state, const gp_propagation *round) {
  Gpu &gpu = enter(device);
  if (round->steps == 0 || round->steps > most_steps)
    fail(gpu, "propagating labels", "the number of steps is out of range");
  if (gpu.failed)
    return 0;
  if (state->fresh) {
    zeroed_scalars(gpu);
    select_octets(gpu, state->bins, state->list, EveryOctet{});
    sum_rows(gpu, state->bins, state->list, state->clusters.graph_volume, Volumes{state->clusters});
    state->fresh = false;
  }
  return static_cast<uint32_t>(run_steps(gpu, *state, *round));
}

} // namespace gp
