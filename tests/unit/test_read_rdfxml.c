/* RDF/XML gives the same whatever the blocks and threads. tests/e2e/test_rdfxml.py holds what it
 * gives to the specification. */
#include "tests/unit/reading.h"

#include <glob.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

#define OPEN "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='e:'>"
#define NODE "<r:Description about='e:s'><p>é</p></r:Description>\r\n"
#define TRIPLE "<e:s> <e:p> \"é\" .\n"

static void need_expat(void) {
#ifndef GPART_EXPAT_SONAME
  skip();
#endif
}

/* Returns the result of a single pass. */
static reading_result same_in_all_blocks(gp_text text, gp_read_options options) {
  static const size_t sizes[] = {1, 3, 64, 200};
  reading how = {.files = {text}, .options = options, .tuning.chunk_bytes = 1 << 16};
  const reading_result whole = read_files(how);
  for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
    how.tuning.chunk_bytes = sizes[i];
    how.threads = sizes[i] < 64 ? 1 : 3;
    reading_result cut = read_files(how);
    assert_string_equal(cut.text, whole.text);
    assert_string_equal(cut.terms, whole.terms);
    assert_int_equal(cut.duplicates, whole.duplicates);
    reading_result_free(&cut);
  }
  return whole;
}

static void the_w3c_suite_reads_alike_in_blocks_of_a_few_bytes(void **state) {
  (void)state;
  need_expat();
  const char *shared = getenv("GPART_SHARED");
  char pattern[4096];
  snprintf(pattern, sizeof pattern, "%s/w3c/rdf/rdf11/rdf-xml/*/*.rdf",
           shared ? shared : SHARED_FOLDER);
  glob_t files;
  if (glob(pattern, 0, NULL, &files) != 0)
    skip();
  assert_true(files.gl_pathc > 150);
  for (size_t i = 0; i < files.gl_pathc; i++) {
    static char bytes[1 << 16];
    FILE *file = fopen(files.gl_pathv[i], "rb");
    assert_non_null(file);
    const gp_text text = {bytes, fread(bytes, 1, sizeof bytes, file)};
    fclose(file);
    reading_result result = same_in_all_blocks(text, (gp_read_options){.strict = true});
    reading_result_free(&result);
  }
  globfree(&files);
}

/* Each of `parts` is followed by 100 lines of NODE, but the last. */
static gp_text spread(const char *const *parts) {
  char *bytes = NULL;
  size_t length = 0;
  FILE *out = open_memstream(&bytes, &length);
  for (; *parts; parts++) {
    fputs(*parts, out);
    for (int i = 0; i < 100 && parts[1]; i++)
      fputs(NODE, out);
  }
  fclose(out);
  return (gp_text){bytes, length};
}

static void expect(const char *const *parts, const char *start, uint64_t duplicates) {
  need_expat();
  const gp_text text = spread(parts);
  reading_result result = same_in_all_blocks(text, (gp_read_options){0});
  if (!gp_text_starts_with(gp_text_of(result.text), start))
    fail_msg("%.200s", result.text);
  assert_int_equal(result.duplicates, duplicates);
  reading_result_free(&result);
  free((void *)text.bytes);
}

static void what_only_looks_like_nodes_is_not_read_as_nodes(void **state) {
  (void)state;
  expect((const char *[]){OPEN, "<!--", "-->", "</r:RDF>", NULL}, TRIPLE, 199);
  expect((const char *[]){OPEN, "<?aside ", "?>", "</r:RDF>", NULL}, TRIPLE, 199);
  expect((const char *[]){OPEN, "<T><p><![CDATA[", "]]></p></T>", "</r:RDF>", NULL}, TRIPLE, 199);
  expect((const char *[]){OPEN, "<T><p parseType='Literal'>", "</p></T>", "</r:RDF>", NULL}, TRIPLE,
         199);
}

static void an_error_has_its_line_after_pieces(void **state) {
  (void)state;
  expect((const char *[]){OPEN, "</T>", "</r:RDF>", NULL}, "0:101: mismatched tag", 0);
  expect((const char *[]){OPEN, "", "<r:li/>", "</r:RDF>", NULL}, "0:201: rdf:li cannot", 0);
  expect((const char *[]){OPEN, "\nstray", "</r:RDF>", NULL}, "0:102: 'r:RDF' holds the text", 0);
  expect((const char *[]){OPEN, "<T><p>\xE9</p></T>", "</r:RDF>", NULL}, "0:101: invalid UTF-8", 0);
  expect((const char *[]){OPEN, "", NULL}, "0:101: the file ends before", 0);
}

static void documents_in_a_row_keep_their_entities_and_lines(void **state) {
  (void)state;
  const char *first = "<!DOCTYPE r [<!ENTITY e 'e:s'>]>" OPEN;
  const char *use = "<r:Description about='&e;'><p>é</p></r:Description>";
  const char *next = "</r:RDF>\r\n<!-- a\nb -->\nhttp://e/\n<?xml version='1.0'?>" OPEN;
  expect((const char *[]){first, use, next, "</r:RDF>", NULL}, TRIPLE, 300);
  expect((const char *[]){first, next, use, "</r:RDF>", NULL}, "0:205: an entity that", 0);
}

static void every_failed_allocation_is_reported(void **state) {
  (void)state;
  need_expat();
  const gp_text text = spread((const char *[]){
      "<!DOCTYPE r [<!ENTITY e 'x'>]>" OPEN "<T r:ID='i' xml:lang='en' xml:base='b/'><p>&e;<T/></p>"
      "<p r:parseType='Literal'><b/></p><p r:resource='a b'/><p r:nodeID='1'/></T>",
      "</r:RDF>\nhttp://e/\n" OPEN "</r:RDF>", NULL});
  reading how = {
      .files = {text}, .options.skip_invalid = true, .tuning.chunk_bytes = 400, .threads = 2};
  reading_result whole = read_files(how);
  assert_int_equal(whole.status, GPART_OK);
  for (how.failing_allocation = 1; how.failing_allocation <= whole.allocations;
       how.failing_allocation++) {
    reading_result result = read_files(how);
    assert_int_equal(result.status, GPART_NO_RESOURCE);
    reading_result_free(&result);
  }
  reading_result_free(&whole);
  free((void *)text.bytes);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_w3c_suite_reads_alike_in_blocks_of_a_few_bytes),
      cmocka_unit_test(what_only_looks_like_nodes_is_not_read_as_nodes),
      cmocka_unit_test(an_error_has_its_line_after_pieces),
      cmocka_unit_test(documents_in_a_row_keep_their_entities_and_lines),
      cmocka_unit_test(every_failed_allocation_is_reported),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
