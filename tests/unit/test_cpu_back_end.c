/* The CPU back end against the definitions, on a dense matrix. The self-test then holds every other
 * back end to this one. */
#include "kernels/arrays.h"
#include "kernels/cpu/cpu.h"
#include "kernels/rules/cluster.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

enum { N = 200 };

static gpart_context ctx;
static gp_device cpu;
static gp_scope scope;
static uint32_t matrix[N][N];

static int set_up(void **state) {
  (void)state;
  gp_context_init(&ctx);
  gp_cpu_open(&ctx, &cpu);
  scope = (gp_scope){.ctx = &ctx};
  memset(matrix, 0, sizeof matrix);
  return 0;
}

static int tear_down(void **state) {
  (void)state;
  const gpart_status status = gp_scope_close(&scope);
  gp_context_destroy(&ctx);
  return status || ctx.bytes != 0;
}

static void join(uint32_t u, uint32_t v, uint32_t weight) {
  if (u != v)
    matrix[u][v] = matrix[v][u] = weight;
}

static gp_csr graph_of_matrix(uint32_t n) {
  gp_csr graph = gp_csr_new(&scope, n, (uint64_t)n * n);
  graph.offsets[0] = graph.arc_count = 0;
  for (uint32_t v = 0; v < n; v++) {
    for (uint32_t u = 0; u < n; u++)
      if (matrix[v][u]) {
        graph.targets[graph.arc_count] = u;
        graph.edge_weights[graph.arc_count++] = matrix[v][u];
      }
    graph.offsets[v + 1] = graph.arc_count;
    graph.vertex_weights[v] = 1;
  }
  return graph;
}

/* Low ids are hubs. */
static gp_csr skewed_graph(void) {
  for (uint32_t i = 0; i < 4 * N; i++) {
    const uint64_t draw = gp_derive_seed(7, i);
    join(i % N, (uint32_t)((draw >> 8) % (1 + (draw >> 32) % N)), 1 + draw % 3);
  }
  return graph_of_matrix(N);
}

static uint64_t cut_of(const uint32_t *parts) {
  uint64_t cut = 0;
  for (uint32_t v = 0; v < N; v++)
    for (uint32_t u = 0; u < v; u++)
      cut += parts[u] != parts[v] ? matrix[v][u] : 0;
  return cut;
}

static uint64_t volume_of(const uint32_t *labels, uint32_t label) {
  uint64_t volume = 0;
  for (uint32_t v = 0; v < N; v++)
    for (uint32_t u = 0; u < N; u++)
      volume += label == GP_NONE || labels[v] == label ? matrix[v][u] : 0;
  return volume;
}

/* Eq. 5 of the BRGP paper, for labels below 4. */
static double modularity(const uint32_t *labels) {
  const double twice_m = (double)volume_of(labels, GP_NONE);
  double q = 1 - 2 * (double)cut_of(labels) / twice_m;
  for (uint32_t label = 0; label < 4; label++)
    q -= pow((double)volume_of(labels, label) / twice_m, 2);
  return q;
}

static void the_difference_of_two_scores_is_the_gain_in_modularity(void **state) {
  (void)state;
  skewed_graph();
  uint32_t labels[N];
  for (uint32_t v = 0; v < N; v++)
    labels[v] = v % 4;
  const gp_propagation round = {.score = GP_SCORE_MODULARITY};
  for (uint32_t v = 0; v < 40; v += 4) {
    gp_chooser chooser = {.graph_volume = volume_of(labels, GP_NONE)};
    uint64_t connections[4] = {0};
    for (uint32_t u = 0; u < N; u++) {
      connections[labels[u]] += matrix[v][u];
      chooser.volume += matrix[v][u];
    }
    const int64_t gain =
        gp_label_score(&round, &chooser, connections[1], volume_of(labels, 1)) -
        gp_label_score(&round, &chooser, connections[0], volume_of(labels, 0) - chooser.volume);
    const double before = modularity(labels);
    labels[v] = 1;
    const double m = (double)chooser.graph_volume / 2;
    assert_true(fabs(modularity(labels) - before - (double)gain / (2 * m * m)) < 1e-12);
  }
}

static void pruning_folds_a_tree_into_the_cycle_that_it_hangs_from(void **state) {
  (void)state;
  const uint32_t edges[][2] = {{0, 1}, {1, 2}, {2, 0}, {2, 3}, {3, 4}, {3, 5}, {6, 7}};
  for (size_t i = 0; i < sizeof edges / sizeof *edges; i++)
    join(edges[i][0], edges[i][1], 1);
  const gp_csr graph = graph_of_matrix(8);
  uint32_t labels[8];
  gp_clustering *clustering = cpu.ops->clustering_begin(&cpu, &graph, NULL, labels);
  assert_int_equal(cpu.ops->prune(&cpu, clustering, 100), 3);
  assert_int_equal(cpu.ops->prune(&cpu, clustering, 100), 1);
  assert_int_equal(cpu.ops->prune(&cpu, clustering, 100), 0);
  const uint32_t expected[] = {0, 1, 2, 2, 2, 2, 6, 6};
  assert_memory_equal(labels, expected, sizeof expected);
  cpu.ops->clustering_end(&cpu, clustering);
}

static void a_hub_takes_leaves_up_to_the_cap_and_the_rest_are_grouped(void **state) {
  (void)state;
  for (uint32_t v = 1; v < 10; v++)
    join(0, v, 1);
  const gp_csr graph = graph_of_matrix(10);
  uint32_t labels[10];
  gp_clustering *clustering = cpu.ops->clustering_begin(&cpu, &graph, NULL, labels);
  cpu.ops->prune(&cpu, clustering, 4);
  cpu.ops->group(&cpu, clustering, 4);
  const uint32_t expected[] = {0, 0, 0, 0, 4, 4, 6, 6, 8, 8};
  assert_memory_equal(labels, expected, sizeof expected);
  assert_int_equal(cpu.ops->count_clusters(&cpu, clustering), 4);
  cpu.ops->clustering_end(&cpu, clustering);
}

static void contraction_sums_the_edges_between_clusters_within_the_cap(void **state) {
  (void)state;
  const gp_csr graph = skewed_graph();
  uint32_t labels[N];
  gp_clustering *clustering = cpu.ops->clustering_begin(&cpu, &graph, NULL, labels);
  for (uint64_t seed = 0; seed < 3; seed++)
    cpu.ops->propagate(&cpu, clustering, &(gp_propagation){.seed = seed, .cap = 9, .steps = 4});
  cpu.ops->clustering_end(&cpu, clustering);
  gp_csr coarse;
  cpu.ops->contract(&cpu, &graph, labels, &coarse);
  assert_in_range(coarse.vertex_count, N / 9, N / 2);

  static uint32_t sums[N][N];
  uint64_t sizes[N] = {0}, arcs = 0;
  for (uint32_t v = 0; v < N; v++) {
    sizes[labels[v]]++;
    for (uint32_t u = 0; u < N; u++)
      if (matrix[v][u] && labels[u] != labels[v]) {
        arcs += sums[labels[v]][labels[u]] == 0;
        sums[labels[v]][labels[u]] += matrix[v][u];
      }
  }
  assert_int_equal(coarse.arc_count, arcs);
  for (uint32_t c = 0; c < coarse.vertex_count; c++) {
    assert_in_range(sizes[c], 1, 9);
    assert_int_equal(coarse.vertex_weights[c], sizes[c]);
    for (uint64_t a = coarse.offsets[c]; a < coarse.offsets[c + 1]; a++)
      assert_int_equal(coarse.edge_weights[a], sums[c][coarse.targets[a]]);
  }
  gp_csr_release(&cpu, &coarse);
}

static uint64_t excess_of(const uint32_t *parts, uint64_t limit) {
  uint64_t sizes[N] = {0}, excess = 0;
  for (uint32_t v = 0; v < N; v++)
    excess += ++sizes[parts[v]] > limit;
  return excess;
}

static void refinement_reports_the_true_cut_and_rebalancing_never_overfills(void **state) {
  (void)state;
  const gp_csr graph = skewed_graph();
  for (uint32_t k = 2; k < 70; k *= 5) {
    const uint64_t limit = N / k + 1;
    uint32_t parts[N];
    for (uint32_t v = 0; v < N; v++)
      parts[v] = v % k;
    gp_partition_state now;
    gp_refinement *refinement = cpu.ops->refinement_begin(&cpu, &graph, k, limit, parts, &now);
    const uint64_t first_cut = now.cut;
    for (int round = 0; round < 10; round++) {
      cpu.ops->refine(&cpu, refinement, 64, &now);
      assert_int_equal(now.cut, cut_of(parts));
      while (now.excess > 0) {
        const uint64_t before = excess_of(parts, limit);
        assert_int_equal(now.excess, before);
        cpu.ops->rebalance(&cpu, refinement, &now);
        assert_true(now.moved > 0);
        assert_int_equal(excess_of(parts, limit), before - now.moved);
        assert_int_equal(now.cut, cut_of(parts));
      }
    }
    assert_true(now.cut < first_cut);
    cpu.ops->refinement_end(&cpu, refinement);
  }
}

static void components_are_those_of_a_plain_search(void **state) {
  (void)state;
  uint32_t edges[2 * N], roots[N], expected[N];
  uint64_t weights[N], sums[N], expected_sums[N] = {0}, heaviest = 0;
  const size_t count = N * 2 / 3;
  for (size_t e = 0; e < count; e++) {
    edges[2 * e] = gp_derive_seed(1, e) % N;
    edges[2 * e + 1] = gp_derive_seed(2, e) % N;
    join(edges[2 * e], edges[2 * e + 1], 1);
  }
  memset(expected, 0xFF, sizeof expected);
  for (uint32_t v = 0; v < N; v++) {
    uint32_t stack[N] = {v}, depth = expected[v] == GP_NONE;
    for (expected[v] = depth ? v : expected[v]; depth > 0;)
      for (uint32_t at = stack[--depth], u = 0; u < N; u++)
        if (matrix[at][u] && expected[u] == GP_NONE) {
          expected[u] = v;
          stack[depth++] = u;
        }
    weights[v] = 1 + v % 5;
    expected_sums[expected[v]] += weights[v];
    heaviest = expected_sums[expected[v]] > heaviest ? expected_sums[expected[v]] : heaviest;
  }
  assert_int_equal(cpu.ops->components(&cpu, edges, count, weights, N, roots, sums), heaviest);
  assert_memory_equal(roots, expected, sizeof roots);
  assert_memory_equal(sums, expected_sums, sizeof sums);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_difference_of_two_scores_is_the_gain_in_modularity),
      TEST(pruning_folds_a_tree_into_the_cycle_that_it_hangs_from),
      TEST(a_hub_takes_leaves_up_to_the_cap_and_the_rest_are_grouped),
      TEST(contraction_sums_the_edges_between_clusters_within_the_cap),
      TEST(refinement_reports_the_true_cut_and_rebalancing_never_overfills),
      TEST(components_are_those_of_a_plain_search),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
