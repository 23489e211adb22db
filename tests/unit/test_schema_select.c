/* SFES on a manifest that is written out here. */
#include "host/containers/buffer.h"
#include "io/folder/schema.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static const char manifest[] =
    "{\"schema\": {\"fusion\": 2, \"clusters\": ["
    "{\"segments\": [{\"part\": 0, \"subjects\": 1, \"triples\": 100},"
    "                {\"part\": 1, \"subjects\": 0, \"triples\": 0}]},"
    "{\"segments\": [{\"part\": 1, \"subjects\": 1, \"triples\": 20}]},"
    "{\"segments\": [{\"part\": 2, \"subjects\": 1, \"triples\": 3}]}],"
    "\"inverted_lists\": {\"name\": [0, 1, 2], \"awarded\": [0], \"born\": [1, 2]}}}";

static void a_star_reads_the_segments_that_have_all_its_predicates(void **state) {
  (void)state;
  static const struct {
    const char *first, *second;
    uint64_t triples;
    bool segments[4], parts[3];
  } stars[] = {
      {"name", "name", 123, {true, false, true, true}, {true, true, true}},
      {"name", "awarded", 100, {true, false, false, false}, {true, false, false}},
      {"born", "awarded", 0, {false}, {false}},
      {"born", "unlisted", 3, {false, false, false, true}, {false, false, true}},
      {"awarded", "unlisted", 0, {false}, {false}},
  };
  gpart_context ctx;
  gp_context_init(&ctx);
  gp_scope scope = {.ctx = &ctx};
  const gp_folder folder = {&ctx, "out", .manifest = json_loads(manifest, 0, NULL),
                            .part_count = 3};
  gp_stated_schema schema;
  assert_int_equal(gp_schema_read(&folder, &scope, &schema), GPART_OK);
  for (size_t i = 0; i < sizeof stars / sizeof *stars; i++) {
    const gp_text iris[] = {gp_text_of(stars[i].first), gp_text_of(stars[i].second)};
    bool segments[4], parts[3];
    assert_int_equal(gp_schema_select(&schema, iris, 2, segments, parts), stars[i].triples);
    assert_memory_equal(segments, stars[i].segments, sizeof segments);
    assert_memory_equal(parts, stars[i].parts, sizeof parts);
  }
  json_decref(folder.manifest);
  gp_scope_close(&scope);
  gp_context_destroy(&ctx);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_star_reads_the_segments_that_have_all_its_predicates),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
