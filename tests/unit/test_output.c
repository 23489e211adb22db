/* The output folder and the staged file, from a graph and placements that are spelt out here. */
#include "host/runtime/memory.h"
#include "io/file/draft.h"
#include "io/folder/write/output.h"
#include "io/staged/staged.h"
#include "tools/export/export.h"
#include "tools/verify/verify.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#include <dirent.h>
#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Terms: 0 <a>, 1 <p>, 2 <b>, 3 "x y", 4 <g>, 5 <c>.
 * Triples: a p b (in g and the default graph), a p "x y", b p c (in g). */
static char text[] = "<a><p><b>\"x y\"<g><c>";
static uint64_t term_offsets[] = {0, 3, 6, 9, 14, 17, 20};
static uint32_t predicate_terms[] = {1};
static uint64_t offsets[] = {0, 2, 2, 3, 3, 3, 3};
static uint32_t predicates[] = {0, 0, 0};
static uint32_t objects[] = {2, 3, 5};
static gp_membership memberships[] = {{0, 4}, {0, GP_NONE}, {2, 4}};
static uint32_t owners[] = {0, GP_NONE, 1, GP_NONE, GP_NONE, 2};
static uint16_t primary_parts[] = {1, 0, 1};
static gp_link_counts predicate_links[] = {{2, 2}};

enum { PARTS = 3, TRIPLES = 3 };

typedef struct {
  gpart_context ctx;
  char folder[32];
  gp_graph graph;
  gp_part parts[PARTS];
  gp_placement placement;
  gp_write_options options;
} fixture;

static int set_up(void **state) {
  fixture *f = calloc(1, sizeof *f);
  *state = f;
  gp_context_init(&f->ctx);
  snprintf(f->folder, sizeof f->folder, "/tmp/gpart-test-XXXXXX");
  f->graph = (gp_graph){.terms = {6, term_offsets, text},
                        .predicate_count = 1,
                        .predicate_terms = predicate_terms,
                        .triple_count = TRIPLES,
                        .offsets = offsets,
                        .predicates = predicates,
                        .objects = objects,
                        .membership_count = 3,
                        .memberships = memberships,
                        .duplicates = 1};
  f->placement = (gp_placement){
      .part_count = PARTS, .parts = f->parts, .guarantee.attach = GP_ATTACH_LITERALS};
  f->options.output = "out";
  return gp_vertices_find(&f->ctx, &f->graph, GP_ATTACH_LITERALS, &f->placement.vertices) ||
         !mkdtemp(f->folder) || chdir(f->folder);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk) {
  (void)info, (void)kind, (void)walk;
  return remove(path);
}

static int tear_down(void **state) {
  fixture *f = *state;
  for (int part = 0; part < PARTS; part++)
    gp_triple_set_free(&f->ctx, &f->parts[part].stored);
  gp_vertices_free(&f->ctx, &f->placement.vertices);
  const bool failed =
      f->ctx.bytes != 0 || chdir("/") || nftw(f->folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
  gp_context_destroy(&f->ctx);
  free(f);
  return failed;
}

/* `stored` has a bit for each triple. A direction of 0 gives a placement without owners. */
static void place(fixture *f, uint8_t direction, const uint64_t stored[PARTS]) {
  for (int part = 0; part < PARTS; part++)
    assert_true(gp_triple_set_from_bits(&f->ctx, &f->parts[part].stored, &stored[part], 1));
  f->placement.owners = direction ? owners : NULL;
  f->placement.predicate_links = direction ? predicate_links : NULL;
  f->placement.primary_parts = direction ? NULL : primary_parts;
  f->placement.guarantee.hop_count = direction != 0;
  f->placement.guarantee.hops[0] = direction;
  gp_placement_measure(&f->graph, GP_BALANCE_TRIPLES, &f->placement);
}

static gpart_status write_output(fixture *f) {
  const gp_outcome outcome = {&f->graph, &f->placement, "fixed", .device = "cpu"};
  json_t *manifest = NULL;
  const gpart_status status = gp_output_write(&f->ctx, &outcome, &f->options, &manifest);
  assert_true((manifest != NULL) == (status == GPART_OK));
  json_decref(manifest);
  return status;
}

static gpart_status verify(fixture *f) {
  gp_verified verified;
  return gp_verify(&f->ctx, "out", &f->graph, &verified);
}

static gpart_status export_to(fixture *f, const char *source, gp_export_format format) {
  FILE *stream = fopen("export", "w");
  assert_non_null(stream);
  const gp_export_options options = {format, GP_ATTACH_LITERALS, GP_BALANCE_TRIPLES};
  const gpart_status status = gp_export(&f->ctx, source, &options, stream);
  assert_int_equal(fclose(stream), 0);
  return status;
}

static void assert_file(const char *path, const char *expected) {
  char found[256] = "";
  FILE *stream = fopen(path, "r");
  assert_non_null(stream);
  found[fread(found, 1, sizeof found - 1, stream)] = '\0';
  assert_int_equal(fclose(stream), 0);
  assert_string_equal(found, expected);
}

static void assert_refusal(fixture *f, gpart_status status, gpart_status expected,
                           const char *words) {
  assert_int_equal(status, expected);
  if (!strstr(f->ctx.message, words))
    fail_msg("\"%s\" lacks \"%s\"", f->ctx.message, words);
  gp_context_reset(&f->ctx);
}

static int entries_here(void) {
  int count = -2;
  DIR *folder = opendir(".");
  if (!folder)
    return -1;
  while (readdir(folder))
    count++;
  closedir(folder);
  return count;
}

static void a_replica_is_written_in_each_of_its_graphs(void **state) {
  fixture *f = *state;
  place(f, GP_BOTH, (uint64_t[]){3, 5, 4});
  assert_int_equal(write_output(f), GPART_OK);
  assert_file("out/part-0000.nq", "<a> <p> <b> <g> .\n<a> <p> <b> .\n<a> <p> \"x y\" .\n");
  assert_file("out/part-0001.nq", "<a> <p> <b> <g> .\n<a> <p> <b> .\n<b> <p> <c> <g> .\n");
  assert_int_equal(verify(f), GPART_OK);
}

static void verify_notices_a_graph_that_the_input_has_otherwise(void **state) {
  fixture *f = *state;
  place(f, GP_REVERSE, (uint64_t[]){2, 1, 4});
  assert_int_equal(write_output(f), GPART_OK);
  assert_int_equal(verify(f), GPART_OK);
  f->graph.membership_count = 2;
  assert_refusal(f, verify(f), GPART_BAD_INPUT, "not in the input: <b> <p> <c> <g>");
  static gp_membership others[] = {{0, 4}, {1, 4}};
  f->graph.memberships = others;
  assert_refusal(f, verify(f), GPART_BAD_INPUT, "is missing: <a> <p> \"x y\" <g>");
}

static void an_owner_lists_a_vertex_that_none_of_its_triples_has(void **state) {
  fixture *f = *state;
  place(f, GP_FORWARD, (uint64_t[]){3, 4, 0});
  assert_int_equal(write_output(f), GPART_OK);
  assert_int_equal(verify(f), GPART_OK);
  assert_int_equal(export_to(f, "out", GP_EXPORT_OWNERS), GPART_OK);
  assert_file("export", "<a>\t0\n<b>\t1\n<c>\t2\n");
  assert_int_equal(export_to(f, "out", GP_EXPORT_METIS), GPART_OK);
  assert_file("export", "3 2 011\n2 2 1\n1 1 1 3 1\n1 2 1\n");
}

static void a_placement_without_owners_verifies_but_exports_none(void **state) {
  fixture *f = *state;
  place(f, 0, (uint64_t[]){3, 5, 0});
  assert_int_equal(write_output(f), GPART_OK);
  assert_int_equal(verify(f), GPART_OK);
  assert_refusal(f, export_to(f, "out", GP_EXPORT_OWNERS), GPART_BAD_INPUT, "no owners");
}

static void verify_catches_an_expansion_that_stored_too_little(void **state) {
  fixture *f = *state;
  place(f, GP_BOTH, (uint64_t[]){3, 4, 4});
  assert_int_equal(write_output(f), GPART_OK);
  assert_refusal(f, verify(f), GPART_BAD_INPUT, "guarantee promises: <a> <p> <b>");
}

static void verify_catches_an_expansion_that_stored_too_much(void **state) {
  fixture *f = *state;
  place(f, GP_BOTH, (uint64_t[]){3, 7, 4});
  assert_int_equal(write_output(f), GPART_OK);
  assert_refusal(f, verify(f), GPART_BAD_INPUT, "do not reach: <a> <p> \"x y\"");
}

static void verify_catches_a_triple_that_no_part_stored(void **state) {
  fixture *f = *state;
  place(f, GP_FORWARD, (uint64_t[]){1, 4, 0});
  assert_int_equal(write_output(f), GPART_OK);
  gp_verified verified;
  assert_refusal(f, gp_verify(&f->ctx, "out", NULL, &verified), GPART_BAD_INPUT, "checksum");
}

static gpart_status stage(fixture *f) {
  return gp_stage_write(&f->ctx, &f->graph, "graph.h5", false);
}

static void a_staged_graph_keeps_its_memberships(void **state) {
  fixture *f = *state;
  assert_int_equal(stage(f), GPART_OK);
  assert_true(gp_is_staged("graph.h5"));
  gp_graph loaded;
  assert_int_equal(gp_stage_load(&f->ctx, "graph.h5", &loaded), GPART_OK);
  assert_int_equal(loaded.duplicates, 1);
  assert_int_equal(loaded.membership_count, 3);
  for (int m = 0; m < 3; m++) {
    assert_int_equal(loaded.memberships[m].triple, memberships[m].triple);
    assert_int_equal(loaded.memberships[m].name, memberships[m].name);
  }
  gp_graph_free(&f->ctx, &loaded);
}

/* Fails each allocation in turn, until the job needs no more. Only then may it leave an entry. */
static void starve(fixture *f, gpart_status (*job)(fixture *), int entries_made) {
  const size_t held = f->ctx.bytes;
  const int entries = entries_here();
  size_t failures = 0;
  for (;; failures++) {
    f->ctx.failing_allocation = f->ctx.allocations + failures + 1;
    const gpart_status status = job(f);
    assert_int_equal(f->ctx.bytes, held);
    if (status == GPART_OK)
      break;
    assert_refusal(f, status, GPART_NO_RESOURCE, "out of memory");
    assert_int_equal(entries_here(), entries);
  }
  f->ctx.failing_allocation = 0;
  assert_true(failures > 0);
  assert_int_equal(entries_here(), entries + entries_made);
}

static gpart_status export_folder(fixture *f) {
  return export_to(f, "out", GP_EXPORT_METIS);
}

static gpart_status export_staged(fixture *f) {
  return export_to(f, "graph.h5", GP_EXPORT_METIS);
}

static void a_failed_allocation_leaves_nothing_behind(void **state) {
  fixture *f = *state;
  place(f, GP_BOTH, (uint64_t[]){3, 5, 4});
  f->options.compression = GP_COMPRESS_ZSTD;
  starve(f, write_output, 1);
  starve(f, verify, 0);
  starve(f, stage, 1);
  assert_int_equal(export_folder(f), GPART_OK);
  starve(f, export_folder, 0);
  starve(f, export_staged, 0);
}

static void a_draft_too_large_for_the_disk_is_refused_at_once(void **state) {
  fixture *f = *state;
  gp_draft draft;
  const gpart_status status =
      gp_draft_begin(&f->ctx, &(gp_target){.path = "out"}, UINT64_MAX, &draft);
  assert_int_equal(gp_draft_finish(&draft), status);
  assert_refusal(f, status, GPART_NO_RESOURCE, "free space");
  assert_int_equal(entries_here(), 0);
}

static void of_two_jobs_for_one_target_the_slower_is_refused(void **state) {
  fixture *f = *state;
  place(f, GP_FORWARD, (uint64_t[]){3, 4, 0});
  gp_draft slower;
  assert_int_equal(gp_draft_begin(&f->ctx, &(gp_target){.path = "out"}, 0, &slower), GPART_OK);
  assert_int_equal(mkdir(slower.path, 0700), 0);
  assert_int_equal(write_output(f), GPART_OK);
  assert_int_equal(entries_here(), 2);
  assert_refusal(f, gp_draft_finish(&slower), GPART_BAD_USAGE, "--force");
  assert_int_equal(entries_here(), 1);
  assert_int_equal(verify(f), GPART_OK);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(a_replica_is_written_in_each_of_its_graphs),
      TEST(verify_notices_a_graph_that_the_input_has_otherwise),
      TEST(an_owner_lists_a_vertex_that_none_of_its_triples_has),
      TEST(a_placement_without_owners_verifies_but_exports_none),
      TEST(verify_catches_an_expansion_that_stored_too_little),
      TEST(verify_catches_an_expansion_that_stored_too_much),
      TEST(verify_catches_a_triple_that_no_part_stored),
      TEST(a_staged_graph_keeps_its_memberships),
      TEST(a_failed_allocation_leaves_nothing_behind),
      TEST(a_draft_too_large_for_the_disk_is_refused_at_once),
      TEST(of_two_jobs_for_one_target_the_slower_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
