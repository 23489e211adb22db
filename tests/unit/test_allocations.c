/* Whole jobs, with each allocation failing in turn. */
#include "host/runtime/context.h"
#include "tests/unit/emulated.h"

#include <ftw.h>
#include <glob.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <cmocka.h>

static const char *const input = "in.nt", *const staged = "in.h5";

typedef struct {
  char folder[32];
  gpart_context *ctx;
  gpart_options *options;
  FILE *sink;
  const char *query;
  size_t skipped; /* allocations between two that fail */
} fixture;

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk) {
  (void)info, (void)kind, (void)walk;
  return remove(path);
}

static int remove_tree(const char *path) {
  return nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void set(const fixture *f, const char *name, const char *value) {
  assert_int_equal(gpart_options_set(f->options, name, value), GPART_OK);
}

static void use_command(fixture *f, const char *command) {
  gpart_options_free(f->options);
  assert_int_equal(gpart_options_new(f->ctx, command, &f->options), GPART_OK);
}

static int set_up(void **state) {
  fixture *f = *state = test_malloc(sizeof *f);
  *f = (fixture){.folder = "/tmp/gpart-alloc-XXXXXX", .ctx = gpart_context_new()};
  assert_non_null(mkdtemp(f->folder));
  assert_int_equal(chdir(f->folder), 0);
  FILE *file = fopen(input, "w");
  assert_non_null(file);
  for (int v = 0; v < 24; v++)
    fprintf(file, "<x:%d> <p:%d> <x:%d> .\n<x:%d> <p:name> \"%d\" .\n<x:%d> <%s> <c:%d> .\n", v,
            v % 3, v / 2, v, v, v, "http://www.w3.org/1999/02/22-rdf-syntax-ns#type", v % 2);
  assert_int_equal(fclose(file), 0);
  f->sink = fopen("/dev/null", "w");
  gpart_context_set_threads(f->ctx, 1);
  use_command(f, "partition");
  set(f, "parts", "2");
  set(f, "device", "cpu");
  return gpart_stage(f->ctx, &input, 1, staged, f->options, NULL);
}

static int tear_down(void **state) {
  fixture *f = *state;
  gpart_options_free(f->options);
  gpart_context_free(f->ctx);
  const int failed = fclose(f->sink) || chdir("/") || remove_tree(f->folder);
  test_free(f);
  return failed;
}

static bool any_file(const char *pattern) {
  glob_t found;
  const bool any = glob(pattern, 0, NULL, &found) == 0;
  globfree(&found);
  return any;
}

/* A job may do without an allocation, but if it fails it says why and leaves nothing. */
static void fail_each(const fixture *f, gpart_status (*job)(const fixture *), const char *output) {
  gpart_context *ctx = f->ctx;
  const size_t held = ctx->bytes;
  for (size_t nth = 1;; nth += 1 + f->skipped) {
    ctx->failing_allocation = ctx->allocations + nth;
    const gpart_status status = job(f);
    const bool reached = ctx->allocations >= ctx->failing_allocation;
    ctx->failing_allocation = 0;
    if (ctx->bytes != held || (status && (status != GPART_NO_RESOURCE || !reached)))
      fail_msg("allocation %zu: status %d, %zu bytes leaked: %s", nth, status, ctx->bytes - held,
               ctx->message);
    assert_false(any_file(".*.gpart-*") || any_file("gpart-out/.index-draft-*"));
    if (output)
      assert_int_equal(access(output, F_OK) == 0, status == GPART_OK);
    if (!reached) {
      assert_true(nth > 1);
      return;
    }
    if (output && !status)
      remove_tree(output);
  }
}

static gpart_status partition(const fixture *f) {
  return gpart_run(f->ctx, &staged, 1, f->options, NULL);
}

static gpart_status stage(const fixture *f) {
  return gpart_stage(f->ctx, &input, 1, "new.h5", f->options, NULL);
}

static gpart_status verify(const fixture *f) {
  return gpart_verify(f->ctx, "gpart-out", &staged, 1, f->options, NULL);
}

static gpart_status export(const fixture *f) {
  return gpart_export(f->ctx, "gpart-out", f->options, f->sink);
}

static gpart_status query(const fixture *f) {
  return gpart_query(f->ctx, "gpart-out", f->query, strlen(f->query), NULL, f->options, f->sink,
                     NULL);
}

static void every_method_fails_cleanly(void **state) {
  fixture *f = *state;
  for (size_t i = 0; gpart_method_name(i); i++) {
    /* Nearly all of auto's allocations are those of the methods that it runs. */
    f->skipped = strcmp(gpart_method_name(i), "auto") == 0 ? 30 : 0;
    set(f, "algo", gpart_method_name(i));
    if (partition(f) == GPART_BAD_USAGE)
      continue; /* built without its library */
    print_message("%s\n", gpart_method_name(i));
    assert_int_equal(remove_tree("gpart-out"), 0);
    fail_each(f, partition, "gpart-out");
    if (i < 3 || strcmp(gpart_method_name(i), "schema") == 0) /* each kind of guarantee */
      fail_each(f, verify, NULL);
    assert_int_equal(remove_tree("gpart-out"), 0);
  }
}

/* A device that carried on would be handed the arrays that the host could not make. */
static void a_gpu_stops_when_the_host_fails(void **state) {
  static const char *const methods[] = {"brgp", "path"};
  fixture *f = *state;
  use_emulator(EMULATED_MODULE);
  set(f, "device", "0");
  f->skipped = 0;
  for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
    set(f, "algo", methods[i]);
    fail_each(f, partition, "gpart-out");
    assert_int_equal(remove_tree("gpart-out"), 0);
  }
}

static void staging_and_exports_fail_cleanly(void **state) {
  fixture *f = *state;
  fail_each(f, stage, "new.h5");
  assert_int_equal(partition(f), GPART_OK);
  use_command(f, "export");
  set(f, "format", "owners");
  fail_each(f, export, NULL);
  set(f, "format", "metis");
  set(f, "output", "graph.metis");
  fail_each(f, export, "graph.metis");
}

static void put(FILE *file, uint64_t number, int bytes) {
  for (int i = 0; i < bytes; i++)
    assert_int_not_equal(fputc(i < 8 ? (int)(number >> 8 * i & 0xff) : 0, file), EOF);
}

/* Two stored members, each long enough to be a segment. */
static void write_zip(const char *path) {
  enum { BYTES = 40000, HEADER_BYTES = 31, ENTRY_BYTES = 47 };
  static char text[BYTES + 1];
  snprintf(text, sizeof text, "%*s", BYTES, "_:b <p:0> <x:0> .\n");
  FILE *file = fopen(path, "w");
  assert_non_null(file);
  for (uint64_t record = 0; record < 4; record++) {
    const bool in_directory = record >= 2;
    put(file, in_directory ? 0x02014b50 : 0x04034b50, in_directory ? 16 : 14);
    put(file, crc32(0, (const Bytef *)text, BYTES), 4);
    put(file, BYTES, 4);
    put(file, BYTES, 4);
    put(file, 1, in_directory ? 14 : 4);
    put(file, record % 2 * (HEADER_BYTES + BYTES), in_directory ? 4 : 0);
    fprintf(file, "%d%s", (int)record % 2, in_directory ? "" : text);
  }
  put(file, 0x06054b50, 8);
  put(file, 0x00020002, 4);
  put(file, (uint64_t)2 * ENTRY_BYTES, 4);
  put(file, (uint64_t)2 * (HEADER_BYTES + BYTES), 6);
  assert_int_equal(fclose(file), 0);
}

static void write_text(const char *path, const char *text) {
  FILE *file = fopen(path, "w");
  assert_non_null(file);
  assert_true(fputs(text, file) >= 0);
  assert_int_equal(fclose(file), 0);
}

static gpart_status stage_folder(const fixture *f) {
  return gpart_stage(f->ctx, &(const char *){"many"}, 1, "new.h5", f->options, NULL);
}

static void files_side_by_side_fail_cleanly(void **state) {
  fixture *f = *state;
  assert_int_equal(mkdir("many", 0700), 0);
  write_text("many/0.nq", "_:b <p:0> <relative> <x:graph> .\n<x:0> <p:0> <x:a b> .\n");
  write_text("many/1.md", "");
  write_zip("many/2.zip");
  write_text("many/3.ttl", "_:b <p:0> [] .\n");
  set(f, "skip-invalid", "true");
  gpart_context_set_threads(f->ctx, 2);
  fail_each(f, stage_folder, "new.h5");
}

static void queries_fail_cleanly(void **state) {
  static const char *const queries[] = {
      "SELECT * { ?a <p:0> ?b . ?b <p:1> ?c . ?c ?p ?d . ?d <p:name> ?n }",
      "SELECT ?b (COUNT(*) AS ?n) { ?a ?p ?b FILTER REGEX(STR(?a), '1') } GROUP BY ?b ORDER BY ?n",
      "SELECT DISTINCT ?a { ?a (<p:0>|<p:1>)+ ?b OPTIONAL { ?b <p:2> ?c } MINUS { ?a a <c:0> } }",
      ("CONSTRUCT { ?a <p:x> [] } { { ?a a ?c } UNION { VALUES ?a { <x:1> } } "
       "FILTER NOT EXISTS { ?z <p:1> ?a } }"),
      "DESCRIBE <x:3>"};
  fixture *f = *state;
  assert_int_equal(partition(f), GPART_OK);
  use_command(f, "query");
  for (size_t i = 0; i < sizeof queries / sizeof *queries; i++) {
    f->query = queries[i];
    fail_each(f, query, NULL);
    fail_each(f, query, NULL); /* the indexes exist by now, which renumbers the allocations */
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup_teardown(queries_fail_cleanly, set_up, tear_down),
      cmocka_unit_test_setup_teardown(staging_and_exports_fail_cleanly, set_up, tear_down),
      cmocka_unit_test_setup_teardown(files_side_by_side_fail_cleanly, set_up, tear_down),
      cmocka_unit_test_setup_teardown(every_method_fails_cleanly, set_up, tear_down),
      cmocka_unit_test_setup_teardown(a_gpu_stops_when_the_host_fails, set_up, tear_down),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
