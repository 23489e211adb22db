/* The decisions of clustering, after sections 4.1 and 4.3 of the BRGP paper (docs/methods.md).
 *
 * A cluster has a weight, the sum of its vertices' weights, and a volume, the sum of the weights of
 * their arcs. With regions, an arc between two regions counts in volumes and nowhere else.
 *
 * Admission. The applicants for a cluster queue by vertex id. One is admitted if the cluster's
 * weight before the step, plus its own and that of all applicants before it, is within the cap.
 *
 * prune. A vertex is live while it has its own label. A live vertex with exactly one live
 *   neighbour applies for that neighbour's cluster, with the weight of its whole cluster; of two
 *   that would apply for each other only the higher id does. An admitted vertex takes its whole
 *   cluster along. One that is refused has that neighbour as its wish.
 *
 * propagate. In each step the vertices of that step (gp_propagation_step) decide on frozen state.
 *   Each sums its arcs by their targets' labels, noting the highest energy among each label's
 *   holders, and offers every label but its own to gp_choice_offer(). It records `wish`, and
 *   applies for `label` if gp_choice_moves(). An admitted vertex takes gp_energy_after().
 *
 * group. A vertex takes part if it has its own label, its cluster weighs what it does and at most
 *   cap / 2, and it has a wish or no arcs. Those with the same wish queue by id; those with no arcs
 *   form one more queue (with regions they take no part). With `before` the weight ahead of a
 *   vertex in its queue, those with equal before / (cap / 2) take the label of their first. */
#ifndef GPART_KERNELS_RULES_CLUSTER_H
#define GPART_KERNELS_RULES_CLUSTER_H

#include "kernels/device.h"
#include "kernels/rules/hash.h"

enum { GP_FULL_ENERGY = 100 };

GP_RULE uint32_t gp_propagation_step(const gp_propagation *round, uint32_t vertex) {
  return gp_hash_below(gp_hash_id(round->seed, vertex), round->steps);
}

/* The vertex that decides. */
typedef struct {
  uint64_t weight, volume;
  uint64_t graph_volume; /* 2m */
} gp_chooser;

/* A label in its neighbourhood. */
typedef struct {
  uint32_t label;
  uint32_t energy; /* the highest among the neighbours that hold it */
  uint64_t connection;
  uint64_t weight, volume; /* of the cluster */
} gp_offer;

/* A total order: by score, then the lighter cluster, then by hash. */
typedef struct {
  int64_t score;
  uint64_t tie;
  uint32_t label; /* GP_NONE, with the lowest score, until there is one */
  uint32_t energy;
} gp_ranked_label;

typedef struct {
  gp_ranked_label open; /* the best label that the vertex may take */
  gp_ranked_label wish; /* the best label, whatever its weight and energy */
} gp_choice;

GP_RULE gp_choice gp_choice_none(void) {
  const gp_choice none = {{INT64_MIN, 0, GP_NONE, 0}, {INT64_MIN, 0, GP_NONE, 0}};
  return none;
}

/* Eq. 7 to 9 times 2m^2: a move gains the difference between two such scores. `volume` is the
 * cluster's without the chooser. Above 2^30 links, low bits are dropped to keep within 64. */
GP_RULE int64_t gp_label_score(const gp_propagation *round, const gp_chooser *chooser,
                               uint64_t connection, uint64_t volume) {
  if (round->score == GP_SCORE_CONNECTION)
    return (int64_t)connection;
  const uint32_t bits = 64 - gp_leading_zeros(chooser->graph_volume | 1);
  const uint32_t shift = bits > 31 ? 2 * bits - 62 : 0;
  return (int64_t)(connection * (chooser->graph_volume >> shift)) -
         (int64_t)(chooser->volume * (volume >> shift));
}

GP_RULE bool gp_outranks(int64_t score, uint64_t tie, int64_t other_score, uint64_t other_tie) {
  return score + (int64_t)(tie > other_tie) > other_score;
}

GP_RULE void gp_keep_better_label(gp_ranked_label *best, const gp_ranked_label *other) {
  if (gp_outranks(other->score, other->tie, best->score, best->tie))
    *best = *other;
}

/* Plain propagation breaks ties by the label alone, so that vertices with the same neighbours
 * choose alike. */
GP_RULE gp_ranked_label gp_rank_offer(const gp_propagation *round, const gp_chooser *chooser,
                                      const gp_offer *offer) {
  const uint64_t weight = offer->weight < UINT32_MAX ? offer->weight : UINT32_MAX;
  const gp_ranked_label ranked = {gp_label_score(round, chooser, offer->connection, offer->volume),
                                  (round->score == GP_SCORE_MODULARITY ? ~weight << 32 : 0) |
                                      gp_hash_id(round->seed, offer->label),
                                  offer->label, offer->energy};
  return ranked;
}

GP_RULE bool gp_offer_is_open(const gp_propagation *round, const gp_chooser *chooser,
                              const gp_offer *offer) {
  const bool fits = offer->weight + chooser->weight <= round->cap;
  const bool spreads = round->score != GP_SCORE_MODULARITY || offer->energy > round->least_energy;
  return fits & spreads;
}

GP_RULE void gp_choice_offer(const gp_propagation *round, const gp_chooser *chooser,
                             const gp_offer *offer, gp_choice *choice) {
  const gp_ranked_label ranked = gp_rank_offer(round, chooser, offer);
  gp_keep_better_label(&choice->wish, &ranked);
  if (gp_offer_is_open(round, chooser, offer))
    gp_keep_better_label(&choice->open, &ranked);
}

/* Joins the choices that two threads made over disjoint labels. */
GP_RULE void gp_choice_merge(gp_choice *choice, const gp_choice *other) {
  gp_keep_better_label(&choice->open, &other->open);
  gp_keep_better_label(&choice->wish, &other->wish);
}

/* `own_volume` is that of the chooser's cluster, with the chooser. */
GP_RULE bool gp_choice_moves(const gp_propagation *round, const gp_chooser *chooser,
                             const gp_choice *choice, uint64_t own_connection,
                             uint64_t own_volume) {
  return choice->open.label != GP_NONE &&
         choice->open.score >
             gp_label_score(round, chooser, own_connection, own_volume - chooser->volume);
}

/* Eq. 10. A label that crosses a hub loses the most, since it would spread the fastest from it. */
GP_RULE uint8_t gp_energy_after(const gp_propagation *round, uint32_t energy, uint64_t degree) {
  const uint32_t by_degree = degree < 8 ? 10 : degree < 64 ? 20 : 50;
  const uint32_t decay = round->decay ? round->decay : by_degree;
  return (uint8_t)(energy > decay ? energy - decay : 0);
}

#endif
