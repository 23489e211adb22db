#include "host/model/iri.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static void assert_holds(gp_buffer *buffer, const char *expected) {
  gp_buffer_add(buffer, "", 1);
  assert_string_equal(buffer->bytes, expected);
  gp_buffer_free(buffer);
}

/* The expected values are worked out by RFC 3986 section 5.2. */
static void references_resolve_by_the_rfc(void **state) {
  static const char *const cases[][3] = {
      {"http://h/a/b?q#f", "", "http://h/a/b?q"},
      {"http://h/a/b?q", "?", "http://h/a/b?"},
      {"http://h/a/b?q", "#x/../y", "http://h/a/b?q#x/../y"},
      {"http://h/a/b?q", "//o/./x", "http://o/x"},
      {"http://h/a/b", "../../../x", "http://h/x"},
      {"http://h/a/b", "x/..", "http://h/a/"},
      {"http://h/a/b", "./..x/.", "http://h/a/..x/"},
      {"http://h/a/b", "/x//../y", "http://h/x/y"},
      {"http://h/a/b", "x/y:z", "http://h/a/x/y:z"},
      {"http://h", "x", "http://h/x"},
      {"urn:a", "../x", "urn:x"},
      {"file:///a/b", "c", "file:///a/c"},
  };
  gp_buffer out = {.ctx = *state};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    gp_iri_resolve(&out, gp_text_of(cases[i][0]), gp_text_of(cases[i][1]));
    assert_holds(&out, cases[i][2]);
  }
}

static void a_path_becomes_a_valid_iri(void **state) {
  gp_buffer out = {.ctx = *state};
  assert_int_equal(gp_iri_of_path(&out, "/a/./b/../100% é#1.nt"), GPART_OK);
  assert_holds(&out, "file:///a/100%25%20%C3%A9%231.nt");
}

int main(void) {
  gpart_context ctx;
  gp_context_init(&ctx);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(references_resolve_by_the_rfc, &ctx),
      cmocka_unit_test_prestate(a_path_becomes_a_valid_iri, &ctx),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
