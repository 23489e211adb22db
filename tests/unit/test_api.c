/* The public API, step by step. */
#include <gpart/gpart.h>

#include <ftw.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

static const char *const input = "triangles.nt";

typedef struct {
  char folder[32];
  gpart_context *context;
  gpart_options *options;
} fixture;

/* Two triangles, a and b, and one link between them. */
static int set_up(void **state) {
  fixture *f = *state = test_malloc(sizeof *f);
  *f = (fixture){.folder = "/tmp/gpart-api-XXXXXX", .context = gpart_context_new()};
  assert_non_null(mkdtemp(f->folder));
  assert_int_equal(chdir(f->folder), 0);
  FILE *file = fopen(input, "w");
  assert_non_null(file);
  for (int i = 0; i < 6; i++)
    fprintf(file, "<%c:%d> <p:> <%c:%d> .\n", "ab"[i / 3], i % 3, "ab"[i / 3], (i + 1) % 3);
  fputs("<a:0> <p:> <b:0> .\n<b:1> <p:> \"name\" .\n", file);
  assert_int_equal(fclose(file), 0);
  assert_int_equal(gpart_options_new(f->context, "partition", &f->options), GPART_OK);
  assert_int_equal(gpart_options_set(f->options, "parts", "2"), GPART_OK);
  return gpart_options_set(f->options, "device", "cpu");
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk) {
  (void)info, (void)kind, (void)walk;
  return remove(path);
}

static int tear_down(void **state) {
  fixture *f = *state;
  gpart_options_free(f->options);
  gpart_context_free(f->context);
  const int failed = chdir("/") || nftw(f->folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
  test_free(f);
  return failed;
}

static void a_refused_value_changes_nothing(void **state) {
  const fixture *f = *state;
  assert_int_equal(gpart_options_set(f->options, "parts", "0"), GPART_BAD_USAGE);
  assert_non_null(strstr(gpart_context_message(f->context), "from 1 to 4096"));
  assert_string_equal(gpart_options_get(f->options, "parts"), "2");
  assert_int_equal(gpart_options_set(f->options, "force", "false"), GPART_OK);
  assert_null(gpart_options_get(f->options, "force"));
}

/* The command line must know whether an option takes a value before it knows the command. */
static void options_of_one_name_are_spelled_alike(void **state) {
  (void)state;
  for (size_t i = 0; gpart_option_at(NULL, i); i++)
    for (size_t j = 0; j < i; j++) {
      const gpart_option *a = gpart_option_at(NULL, i);
      const gpart_option *b = gpart_option_at(NULL, j);
      if (strcmp(a->name, b->name) == 0)
        assert_true(a->short_name == b->short_name && !a->value_name == !b->value_name);
      else
        assert_true(!a->short_name || a->short_name != b->short_name);
    }
}

static void the_steps_give_owners_and_a_folder_that_verifies(void **state) {
  const fixture *f = *state;
  gpart_graph *graph = NULL;
  gpart_placement *placement = NULL;
  gpart_report *manifest = NULL;
  assert_int_equal(gpart_graph_read(f->context, &input, 1, f->options, &graph), GPART_OK);
  assert_int_equal(gpart_graph_triple_count(graph), 8);
  assert_int_equal(gpart_graph_term_count(graph), 8);
  assert_int_equal(gpart_partition(f->context, graph, f->options, &placement), GPART_OK);
  const uint32_t part_of_a = gpart_placement_owner(placement, 0);
  for (uint32_t term = 0; term <= 8; term++) {
    size_t length = 0;
    const char *text = gpart_graph_term(graph, term, &length);
    const int kind = text ? text[1] : 0;
    const uint32_t owner = kind == 'a' ? part_of_a : kind == 'b' ? 1 - part_of_a : GPART_NO_OWNER;
    assert_int_equal(gpart_placement_owner(placement, term), owner);
  }
  assert_true(gpart_placement_metric(placement, "edge_cut") == 1);
  assert_true(gpart_placement_metric(placement, "replication") == 9.0 / 8);
  assert_true(isnan(gpart_placement_metric(placement, "beauty")));
  assert_int_equal(gpart_placement_write(f->context, placement, f->options, &manifest), GPART_OK);
  assert_non_null(strstr(gpart_report_json(manifest), "\"edge_cut\": 1,"));
  assert_int_equal(gpart_verify(f->context, "gpart-out", &input, 1, f->options, NULL), GPART_OK);
  assert_int_equal(gpart_graph_stage(f->context, graph, "graph.h5", f->options), GPART_OK);
  gpart_report_free(manifest);
  gpart_placement_free(placement);
  gpart_graph_free(graph);
}

static int cancel(void *user, const gpart_event *event) {
  return strcmp(event->text, user) == 0;
}

static void a_cancelled_job_leaves_no_folder_and_a_usable_context(void **state) {
  const fixture *f = *state;
  char phases[][16] = {"read", "partition", "replicate", "write"};
  for (size_t i = 0; i < 4; i++) {
    gpart_context_set_callback(f->context, cancel, phases[i]);
    assert_int_equal(gpart_run(f->context, &input, 1, f->options, NULL), GPART_CANCELLED);
    assert_int_not_equal(access("gpart-out", F_OK), 0);
  }
  gpart_context_set_callback(f->context, NULL, NULL);
  assert_int_equal(gpart_run(f->context, &input, 1, f->options, NULL), GPART_OK);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup_teardown(a_refused_value_changes_nothing, set_up, tear_down),
      cmocka_unit_test(options_of_one_name_are_spelled_alike),
      cmocka_unit_test_setup_teardown(the_steps_give_owners_and_a_folder_that_verifies, set_up,
                                      tear_down),
      cmocka_unit_test_setup_teardown(a_cancelled_job_leaves_no_folder_and_a_usable_context, set_up,
                                      tear_down),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
