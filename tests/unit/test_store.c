/* The store against scans of the part files, and the terms of a query. */
#include "host/containers/buffer.h"
#include "query/terms.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#include <fcntl.h>
#include <ftw.h>
#include <stdlib.h>
#include <unistd.h>

enum { PARTS = 3, PATH_BYTES = 96 };

typedef struct {
  gpart_context *ctx;
  char root[32], input[PATH_BYTES], output[PATH_BYTES];
} fixture;

static uint32_t draw(uint64_t *seed, uint32_t bound) {
  *seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
  return (uint32_t)(*seed >> 33) % bound;
}

static int set_up(void **state) {
  fixture *f = *state = calloc(1, sizeof *f);
  f->ctx = gpart_context_new();
  snprintf(f->root, sizeof f->root, "/tmp/gpart-test-XXXXXX");
  assert_non_null(mkdtemp(f->root));
  snprintf(f->input, sizeof f->input, "%s/in.nt", f->root);
  snprintf(f->output, sizeof f->output, "%s/out", f->root);
  FILE *file = fopen(f->input, "w");
  uint64_t seed = 1;
  for (int i = 0; i < 150; i++) {
    const uint32_t s = draw(&seed, 30), p = draw(&seed, 4), o = draw(&seed, i % 2 ? 3 : 40);
    fprintf(file, i % 5 ? "<x:v%u> <x:v%u> <x:v%u> .\n" : "<x:v%u> <x:v%u> \"%u\" .\n", s, p, o);
  }
  return fclose(file);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk) {
  (void)info, (void)kind, (void)walk;
  return remove(path);
}

static int tear_down(void **state) {
  fixture *f = *state;
  nftw(f->root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
  const size_t leaked = f->ctx->bytes;
  gpart_context_free(f->ctx);
  free(f);
  return leaked != 0;
}

static void partition(fixture *f, const char *algo, const char *direction) {
  const char *settings[][2] = {{"algo", algo},  {"parts", "3"},        {"device", "cpu"},
                               {"force", NULL}, {"output", f->output}, {"direction", direction}};
  gpart_options *options = NULL;
  gpart_graph *graph = NULL;
  gpart_placement *placement = NULL;
  assert_int_equal(gpart_options_new(f->ctx, "partition", &options), GPART_OK);
  for (int i = 0; i < (direction ? 6 : 5); i++)
    assert_int_equal(gpart_options_set(options, settings[i][0], settings[i][1]), GPART_OK);
  assert_int_equal(gpart_graph_read(f->ctx, (const char *[]){f->input}, 1, options, &graph), 0);
  assert_int_equal(gpart_partition(f->ctx, graph, options, &placement), GPART_OK);
  assert_int_equal(gpart_placement_write(f->ctx, placement, options, NULL), GPART_OK);
  gpart_placement_free(placement);
  gpart_graph_free(graph);
  gpart_options_free(options);
}

static gp_store *open_store(fixture *f, uint32_t first, uint32_t stride) {
  gp_store *store = NULL;
  assert_int_equal(gp_store_open(f->ctx, f->output, first, stride, &store), GPART_OK);
  return store;
}

static bool fits(const uint32_t wanted[3], gp_spo t) {
  return (wanted[0] == GP_NONE || wanted[0] == t.subject) &&
         (wanted[1] == GP_NONE || wanted[1] == t.predicate) &&
         (wanted[2] == GP_NONE || wanted[2] == t.object);
}

static gp_spo match_at(gp_matches matches, const uint32_t wanted[3], uint64_t i) {
  uint32_t t[3];
  for (int c = 0; c < 3; c++)
    t[c] = matches.columns[c] ? matches.columns[c][i] : wanted[c];
  return (gp_spo){t[0], t[1], t[2]};
}

static void check_pattern(const gp_store *store, const gp_part_view *view,
                          const uint32_t wanted[3]) {
  const gp_matches matches = gp_store_match(store, view->index, wanted);
  const bool exact = wanted[0] == GP_NONE || wanted[1] != GP_NONE || wanted[2] == GP_NONE;
  uint8_t seen[256] = {0};
  for (uint64_t i = 0; i < matches.count; i++) {
    const gp_spo triple = match_at(matches, wanted, i);
    const uint64_t row = gp_part_find(view, triple, 0);
    assert_true(row < sizeof seen && (!exact || fits(wanted, triple)));
    seen[row] += fits(wanted, triple);
  }
  for (uint64_t row = 0; row < view->triple_count; row++)
    assert_int_equal(seen[row], fits(wanted, gp_part_triple(view, row)));
}

static void check_part(const gp_store *store, const gp_part_view *view) {
  /* Every id, one that is too high, and GP_NONE. */
  const uint32_t n = gp_store_folder(store)->term_bound + 2;
  for (uint32_t i = 0; i < n * n * n; i++)
    if (i % n == 0 || i / n % n == 0 || i / n / n == 0 || i % 61 == 0)
      check_pattern(store, view, (uint32_t[]){i % n - 1, i / n % n - 1, i / n / n - 1});
  for (uint64_t row = 0; row < view->triple_count; row++) {
    const uint32_t triple[3] = {view->subjects[row], view->predicates[row], view->objects[row]};
    check_pattern(store, view, triple);
    assert_int_equal(gp_store_is_primary(store, view->index, triple),
                     view->triple_flags[row] & GP_TRIPLE_PRIMARY);
  }
  for (uint32_t t = 0; t < view->terms.count; t++) {
    const uint32_t id = view->term_ids[t];
    const bool owned = view->term_flags[t] & GP_TERM_OWNED;
    assert_int_equal(gp_store_find(store, gp_term_text(&view->terms, t)), id);
    assert_true(gp_text_equal(gp_store_text(store, id), gp_term_text(&view->terms, t)));
    assert_int_equal(gp_store_owner(store, id) == view->index, owned);
    if (!owned)
      continue;
    assert_int_equal(gp_store_is_merged(store, id), (view->term_flags[t] & GP_TERM_MERGED) != 0);
    assert_int_equal(gp_store_segment(store, id),
                     view->term_segments ? view->term_segments[t] : GP_NONE);
  }
}

static void count_naively(const gp_store *store, const gp_part_view *view, uint32_t predicate,
                          gp_predicate_counts *counts) {
  uint8_t as_subject[256] = {0}, as_object[256] = {0};
  for (uint64_t row = 0; row < view->triple_count; row++) {
    const gp_spo t = gp_part_triple(view, row);
    if (predicate != GP_NONE && t.predicate != predicate)
      continue;
    counts->triples++;
    counts->subjects += as_subject[t.subject]++ == 0;
    counts->objects += as_object[t.object]++ == 0;
    counts->literals += *gp_store_text(store, t.object).bytes == '"';
  }
}

static void check_share(fixture *f, uint32_t first, uint32_t stride) {
  gp_store *store = open_store(f, first, stride);
  const gp_folder *folder = gp_store_folder(store);
  gp_part_view views[PARTS] = {0};
  for (uint32_t part = 0; part < PARTS; part++) {
    if (part % stride == first)
      assert_int_equal(gp_part_map(folder, part, &views[part]), GPART_OK);
    views[part].index = part;
    check_part(store, &views[part]);
  }
  for (uint32_t predicate = GP_NONE; predicate != folder->term_bound; predicate++) {
    gp_predicate_counts expected = {0};
    for (uint32_t part = 0; part < PARTS; part++)
      count_naively(store, &views[part], predicate, &expected);
    const gp_predicate_counts counts = gp_store_counts(store, predicate);
    assert_memory_equal(&counts, &expected, sizeof counts);
  }
  assert_int_equal(gp_store_find(store, gp_text_of("<x:absent>")), GP_NONE);
  for (uint32_t part = 0; part < PARTS; part++)
    gp_part_unmap(&views[part]);
  gp_store_close(store);
}

static void lookups_agree_with_scans_of_the_part_files(void **state) {
  const char *cases[][2] = {{"hash", NULL}, {"hash", "reverse"}, {"shape", "both"},
                            {"path", NULL}, {"path-ax", NULL},   {"schema", NULL}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    partition(*state, cases[i][0], cases[i][1]);
    check_share(*state, 0, 1);
  }
}

static void a_share_knows_only_its_own_parts(void **state) {
  partition(*state, "hash", "reverse");
  check_share(*state, 0, 2);
  check_share(*state, 1, 2);
  check_share(*state, 3, 4);
  partition(*state, "hash", NULL); /* --force knows the names of their indexes */
}

static void use_everything(gpart_context *ctx, const gp_store *store) {
  gp_query_terms *terms = gp_query_terms_new(ctx, store);
  for (uint32_t id = 0; id < gp_store_folder(store)->term_bound; id++) {
    const uint32_t owner = gp_store_owner(store, id);
    assert_true(owner < PARTS || owner == GP_NONE);
    gp_store_find(store, gp_query_text(terms, id));
    for (uint32_t i = 0; i < 8 * PARTS; i++) {
      const uint32_t wanted[3] = {i & 1 ? id : GP_NONE, i & 2 ? id : GP_NONE, i & 4 ? id : GP_NONE};
      const gp_matches matches = gp_store_match(store, i / 8, wanted);
      assert_true(matches.count <= 150);
      for (uint64_t m = 0; m < matches.count; m++)
        assert_true(gp_query_text(terms, match_at(matches, wanted, m).object).length >= 2);
    }
  }
  gp_query_terms_free(terms);
}

static void damaged_index_values_stay_within_bounds(void **state) {
  fixture *f = *state;
  char path[2 * PATH_BYTES];
  snprintf(path, sizeof path, "%s/index.bin", f->output);
  partition(f, "hash", NULL);
  gp_store_close(open_store(f, 0, 1));
  uint64_t seed = 2;
  for (int round = 0; round < 100; round++) {
    enum { PAST_HEADER = 256 };
    const int fd = open(path, O_WRONLY);
    const uint32_t words = (uint32_t)(lseek(fd, 0, SEEK_END) - PAST_HEADER) / 4;
    for (int i = 0; i < 20; i++) {
      const uint32_t value = i % 2 ? draw(&seed, 200) : GP_NONE - draw(&seed, GP_NONE);
      assert_int_equal(pwrite(fd, &value, 4, PAST_HEADER + 4L * draw(&seed, words)), 4);
    }
    close(fd);
    gp_store *store = open_store(f, 0, 1);
    use_everything(f->ctx, store);
    gp_store_close(store);
    gp_context_reset(f->ctx);
  }
}

static void every_failed_allocation_is_reported(void **state) {
  fixture *f = *state;
  partition(f, "hash", NULL);
  gp_store *store = NULL;
  size_t nth = 0;
  while (!store) {
    gp_context_reset(f->ctx);
    f->ctx->failing_allocation = f->ctx->allocations + ++nth;
    const gpart_status status = gp_store_open(f->ctx, f->output, 0, 1, &store);
    assert_int_equal(status, store ? GPART_OK : GPART_NO_RESOURCE);
  }
  assert_true(nth > 10);
  gp_store_close(store);
}

static void threads_agree_on_the_ids_of_new_terms(void **state) {
  enum { TERMS = 20000, THREADS = 4 };
  static uint32_t ids[THREADS][TERMS];
  fixture *f = *state;
  partition(f, "hash", NULL);
  gp_store *store = open_store(f, 0, 1);
  const uint32_t bound = gp_store_folder(store)->term_bound;
  gp_query_terms *terms = gp_query_terms_new(f->ctx, store);
#pragma omp parallel for num_threads(THREADS)
  for (int thread = 0; thread < THREADS; thread++)
    for (int i = 0; i < TERMS; i++) {
      char text[32];
      snprintf(text, sizeof text, "\"new %d\"", i);
      ids[thread][i] = gp_query_term(terms, gp_text_of(text));
    }
  for (int i = 0; i < TERMS; i++) {
    char text[32];
    snprintf(text, sizeof text, "\"new %d\"", i);
    assert_in_range(ids[0][i], bound, bound + TERMS - 1);
    assert_true(gp_text_equal(gp_query_text(terms, ids[0][i]), gp_text_of(text)));
  }
  for (int thread = 1; thread < THREADS; thread++)
    assert_memory_equal(ids[thread], ids[0], sizeof ids[0]);
  assert_true(gp_query_term(terms, gp_text_of("<x:v1>")) < bound);
  assert_int_equal(gp_status(f->ctx), GPART_OK);
  assert_int_equal(*gp_query_text(terms, GP_NONE - 1).bytes, '<');
  assert_int_equal(gp_status(f->ctx), GPART_BAD_INPUT);
  gp_query_terms_free(terms);
  gp_store_close(store);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup_teardown(lookups_agree_with_scans_of_the_part_files, set_up,
                                      tear_down),
      cmocka_unit_test_setup_teardown(a_share_knows_only_its_own_parts, set_up, tear_down),
      cmocka_unit_test_setup_teardown(damaged_index_values_stay_within_bounds, set_up, tear_down),
      cmocka_unit_test_setup_teardown(every_failed_allocation_is_reported, set_up, tear_down),
      cmocka_unit_test_setup_teardown(threads_agree_on_the_ids_of_new_terms, set_up, tear_down),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
