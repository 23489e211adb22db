/* libmetis changes the state of its process. None of that may reach a program that uses gpart. */
#include <gpart/gpart.h>

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

/* NOLINTBEGIN(cert-msc30-c,cert-msc32-c,cert-msc50-cpp,cert-msc51-cpp): rand() is under test */
enum { VERTICES = 6000, LINKS = 30000, CONTEXTS = 3 };

static char input[] = "/tmp/gpart-metis-XXXXXX";

typedef struct {
  gpart_context *context;
  gpart_status status;
  uint64_t digest; /* of the owners */
} job;

static int write_input(void **state) {
  (void)state;
  FILE *file = fdopen(mkstemp(input), "w");
  for (int i = 0; file && i < LINKS; i++)
    fprintf(file, "<v:%d> <p:> <v:%d> .\n", rand() % VERTICES, rand() % VERTICES);
  return !file || fclose(file);
}

static int remove_input(void **state) {
  (void)state;
  return remove(input);
}

static void *run(void *self) {
  job *j = self;
  gpart_options *options = NULL;
  gpart_graph *graph = NULL;
  gpart_placement *placement = NULL;
  gpart_options_new(j->context, "partition", &options);
  gpart_options_set(options, "device", "cpu");
  j->status = gpart_options_set(options, "algo", "metis");
  if (!j->status)
    j->status = gpart_graph_read(j->context, (const char *[]){input}, 1, options, &graph);
  if (!j->status)
    j->status = gpart_partition(j->context, graph, options, &placement);
  for (uint32_t term = 0; placement && term < gpart_graph_term_count(graph); term++)
    j->digest = j->digest * 31 + gpart_placement_owner(placement, term);
  gpart_placement_free(placement);
  gpart_graph_free(graph);
  gpart_options_free(options);
  gpart_context_free(j->context);
  return NULL;
}

static uint64_t run_alone(void) {
  job j = {gpart_context_new(), GPART_OK, 0};
  run(&j);
#ifndef GPART_HAVE_METIS
  skip();
#endif
  assert_int_equal(j.status, GPART_OK);
  return j.digest;
}

static void ignore(int number, siginfo_t *info, void *machine) {
  (void)number, (void)info, (void)machine;
}

static void handlers_and_the_sequence_of_rand_are_left_alone(void **state) {
  (void)state;
  const struct sigaction own = {.sa_sigaction = ignore, .sa_flags = SA_SIGINFO | SA_RESTART};
  const int numbers[] = {SIGTERM, SIGABRT};
  struct sigaction before[2], set[2], after;
  for (int i = 0; i < 2; i++) {
    sigaction(numbers[i], &own, &before[i]);
    sigaction(numbers[i], NULL, &set[i]);
  }
  srand(7);
  const int next = rand();
  srand(7);
  run_alone();
  assert_int_equal(rand(), next);
  for (int i = 0; i < 2; i++) {
    sigaction(numbers[i], &before[i], &after);
    assert_true(after.sa_sigaction == ignore);
    assert_int_equal(after.sa_flags, set[i].sa_flags);
  }
}

static atomic_bool drawing;

static void *draw(void *unused) {
  while (drawing)
    (void)!rand();
  return unused;
}

static void contexts_side_by_side_give_the_cut_of_one_alone(void **state) {
  (void)state;
#ifdef __SANITIZE_ADDRESS__
  skip(); /* unlike the C library's, its allocator can stay locked in a child */
#endif
  const uint64_t alone = run_alone();
  pthread_t threads[CONTEXTS], drawer;
  job jobs[CONTEXTS];
  drawing = true;
  assert_int_equal(pthread_create(&drawer, NULL, draw, NULL), 0);
  for (int i = 0; i < CONTEXTS; i++) {
    jobs[i] = (job){gpart_context_new(), GPART_OK, 0};
    assert_int_equal(pthread_create(&threads[i], NULL, run, &jobs[i]), 0);
  }
  for (int i = 0; i < CONTEXTS; i++)
    pthread_join(threads[i], NULL);
  drawing = false;
  pthread_join(drawer, NULL);
  for (int i = 0; i < CONTEXTS; i++) {
    assert_int_equal(jobs[i].status, GPART_OK);
    assert_int_equal(jobs[i].digest, alone);
  }
}

static void a_program_that_ignores_its_children_gets_the_same_cut(void **state) {
  (void)state;
  const uint64_t usual = run_alone();
  signal(SIGCHLD, SIG_IGN);
  const uint64_t ignoring = run_alone();
  signal(SIGCHLD, SIG_DFL);
  assert_int_equal(ignoring, usual);
}
/* NOLINTEND(cert-msc30-c,cert-msc32-c,cert-msc50-cpp,cert-msc51-cpp) */

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(handlers_and_the_sequence_of_rand_are_left_alone),
      cmocka_unit_test(contexts_side_by_side_give_the_cut_of_one_alone),
      cmocka_unit_test(a_program_that_ignores_its_children_gets_the_same_cut),
  };
  return cmocka_run_group_tests(tests, write_input, remove_input);
}
