/* What the reader makes of given text. */
#include "tests/unit/reading.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#define XSD "http://www.w3.org/2001/XMLSchema#"
#define RDF "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
#define SP "<e:s> <e:p> "
#define PREFIX "@prefix : <e:> .\n"

static void expect_of(reading how, gpart_status status, const char *text) {
  reading_result result = read_files(how);
  if (status == GPART_OK || strncmp(result.text, text, strlen(text)) != 0)
    assert_string_equal(result.text, text);
  assert_int_equal(result.status, status);
  reading_result_free(&result);
}

static void expect(const char *syntax, const char *input, const char *graph) {
  expect_of((reading){.files = {gp_text_of(input)}, .options.syntax = syntax}, GPART_OK, graph);
}

static void expect_error(const char *syntax, const char *input, const char *start) {
  const reading how = {.files = {gp_text_of(input)}, .options.syntax = syntax};
  expect_of(how, GPART_BAD_INPUT, start);
}

static void each_term_has_one_spelling(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {SP "\"caf\\u00e9\\U0001F600\" .", SP "\"café😀\" .\n"},
      {SP "\"\\uD83D\\uDE00\" .", SP "\"😀\" .\n"},
      {SP "\"\\u0022\\u005C\\u000a\\'\t\\b\\f\\r\" .", SP "\"\\\"\\\\\\n'\\t\\b\\f\\r\" .\n"},
      {SP "\"\\u0000\x01\x7F\\u001f\" .", SP "\"\\u0000\\u0001\\u007F\\u001F\" .\n"},
      {SP "\"a\"^^<" XSD "string>.", SP "\"a\" .\n"},
      {SP "\"a\" ^^ <" XSD "\\u0073tring> .", SP "\"a\" .\n"},
      {SP "\"Aa\"@EN-Latn-1996 . # note", SP "\"Aa\"@en-latn-1996 .\n"},
      {SP "\"01\"^^<" XSD "integer> .", SP "\"01\"^^<" XSD "integer> .\n"},
      {SP "<e:\\u0061\\u00E9%41/../\\u007b> .", SP "<e:aé%41/../\\u007B> .\n"},
      {"\xEF\xBB\xBF" SP "_:a.b.\r\xEF\xBB\xBF" SP "_:a.b .", SP "_:f0_a.b .\n"},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    expect("ntriples", cases[i][0], cases[i][1]);
    expect("turtle", cases[i][0], cases[i][1]);
  }
}

static void a_nul_is_kept_in_a_string_and_refused_elsewhere(void **state) {
  (void)state;
  static const char within[] = SP "\"a\0b\" .\n";
  static const char between[] = SP "<e:o> .\n\0" SP "<e:x> .\n";
  for (int turtle = 0; turtle < 2; turtle++) {
    reading how = {.files = {{within, sizeof within - 1}}, .options.syntax = turtle ? "ttl" : "nt"};
    expect_of(how, GPART_OK, SP "\"a\\u0000b\" .\n");
    how.files[0] = (gp_text){between, sizeof between - 1};
    expect_of(how, GPART_BAD_INPUT, "0:2:1: a control character");
  }
}

static void the_faults_of_serd_change_no_triple(void **state) {
  (void)state;
  expect(NULL, PREFIX ":s :p 42.", SP "\"42\"^^<" XSD "integer> .\n");
  expect(NULL, PREFIX ":s :p -7.:s :p 1.e3.",
         SP "\"-7\"^^<" XSD "integer> .\n" SP "\"1.e3\"^^<" XSD "double> .\n");
  expect(NULL, PREFIX ":s :p \"\"\"a\"\\tb\"\"\\\\\n\"\"\", '''c'\\u0041'''.",
         SP "\"a\\\"\\tb\\\"\\\"\\\\\\n\" .\n" SP "\"c'A\" .\n");
  expect(NULL, PREFIX ":s :p _:B1, _:b1, [], _:1 .",
         SP "_:f0_B1 .\n" SP "_:f0_b1 .\n" SP "_:f0-1 .\n" SP "_:f0_1 .\n");
  expect(NULL, PREFIX "@prefix true1: <t:> . :s :p (true1:x) .",
         SP "_:f0-1 .\n_:f0-1 <" RDF "first> <t:x> .\n_:f0-1 <" RDF "rest> <" RDF "nil> .\n");
  expect(NULL, PREFIX ":s :p :a\\..", SP "<e:a.> .\n");
  expect(NULL, PREFIX ":s :p \"42. _:b1 #\", <e:42.#_:b1> .",
         SP "\"42. _:b1 #\" .\n" SP "<e:42.#_:b1> .\n");
}

static void an_iri_is_never_a_keyword(void **state) {
  (void)state;
  expect("trig", "<Graph> <e:p> <x:a> . <base> <e:p> <h> . <prefix> { <true> <e:p> <\\u0078:b> }",
         "<http://base/d/Graph> <e:p> <x:a> .\n<http://base/d/base> <e:p> <http://base/d/h> .\n"
         "<http://base/d/true> <e:p> <x:b> <http://base/d/prefix> .\n");
  expect("turtle", "@prefix : <e:> . @prefix x: <x:> . :s :p x:a .", SP "<x:a> .\n");
  expect_error("turtle", "<base> <e:> <s> <p> <o> .", "0:1:");
}

static void what_only_serd_would_take_or_hang_on_is_refused(void **state) {
  (void)state;
  expect_error("turtle", SP "[ == <e:o> ; <e:p> 1 ] .", "0:1:15: a lone ^ or an =");
  expect_error("turtle", SP "\"a\"^ ^<e:t> .", "0:1:16: a lone ^ or an =");
  expect_error("nquads", "\"a\" <e:p> <e:o> .", "0:1:1: expected an <IRI>");
  expect_error("nquads", SP "<e:o> . .", "0:1:21: expected an <IRI>");
  expect_error("nquads", SP "\"a\"^^\"b\" .", "0:1:18: expected an <IRI>");
  expect_error("nquads", SP "\"a\"^^^<e:t> .", "0:1:18: expected an <IRI>");
}

static void errors_give_line_column_and_cause(void **state) {
  (void)state;
  expect_error("nt", SP "<e:o> .\r\n\r\n" SP "<e:é b> .\n", "0:3:17: a space in an IRI");
  expect_error("nt", "#\r#\r" SP "\"open .\n", "0:3:20: the line ends within a string");
  expect_error("nt", SP "<e:o>\n" SP "<e:o> .\n", "0:1:18: the line ends within a statement");
  expect_error("nt", SP "\"\xC0\xAF\" .\n", "0:1:14: invalid UTF-8");
  expect_error("nt", SP "\"a\\qb\" .\n", "0:1:16: invalid escape");
  expect_error("nt", SP "\"\\uD83D\" .\n", "0:1:23: a \\u escape gives half");
  expect_error("nt", SP "<e:o> <e:g> .\n", "0:1:");
  expect_error("nt", "[] <e:p> <e:o> .\n", "0:1:1: expected an <IRI>");
  expect_error(NULL, PREFIX ":s :p dct:x .\n", "0:2:11: the prefix dct: is not declared");
  expect_error(NULL, PREFIX ":s :p [ :q dct:x ] .\n", "0:2:16: the prefix dct: is not declared");
  expect_error(NULL, PREFIX ":s :p \"\"\"a\n\xE9\"\"\" .\n", "0:3:1: invalid UTF-8");
  expect_error(NULL, PREFIX "<< :s :p :o >> :p :o .\n", "0:2:1: RDF 1.2 triple terms");
}

static void turtle_that_is_cut_short_is_refused(void **state) {
  (void)state;
  static const char whole[] = PREFIX ":g { :s :p [ :q ( 1 \"\"\"a\"\"\"@en ) ] ; a <e:C> , :D }";
  for (size_t length = strlen(PREFIX) + 1; length < strlen(whole); length++)
    expect_of((reading){.files = {{whole, length}}}, GPART_BAD_INPUT, "0:2:");
  expect_error(NULL, PREFIX ":s :p :o", "0:2:");
  expect_error(NULL, PREFIX "<e:s>", "0:2:");
}

static void deep_nesting_is_refused(void **state) {
  (void)state;
  static char text[100000] = SP;
  memset(text + strlen(SP), '(', sizeof text - sizeof SP);
  expect_error(NULL, text, "0:1:1013: [ ] and ( ) are nested more than 1000 deep");
}

static void the_syntax_is_told_beyond_a_long_first_line(void **state) {
  (void)state;
  static char text[200000];
  snprintf(text, sizeof text, "#%*s\n" PREFIX ":s :p :o .", 150000, "");
  expect(NULL, text, SP "<e:o> .\n");
  snprintf(text, sizeof text, SP "%*s<e:o> <e:g> .", 150000, "");
  expect(NULL, text, SP "<e:o> <e:g> .\n");
}

static void blank_nodes_stay_within_their_file(void **state) {
  (void)state;
  const gp_text file = gp_text_of(SP "_:a .\n");
  reading how = {.files = {file, gp_text_of(""), gp_text_of(PREFIX ":s :p _:a .")}};
  expect_of(how, GPART_OK, SP "_:f0_a .\n" SP "_:f2_a .\n");
  how.options.keep_blank_labels = true;
  expect_of(how, GPART_OK, SP "_:a .\n");
}

static void relative_iris_in_ntriples_warn_once(void **state) {
  (void)state;
  const gp_text file = gp_text_of("<> <e:p> <../x> .\n<> <e:p> \"a\"^^<#t> .\n");
  reading_result result = read_files((reading){.files = {file, file}});
  assert_string_equal(result.text, "<http://base/d/f> <e:p> <http://base/x> .\n"
                                   "<http://base/d/f> <e:p> \"a\"^^<http://base/d/f#t> .\n");
  assert_int_equal(result.warnings, 1);
  assert_int_equal(result.duplicates, 2);
  reading_result_free(&result);
}

static void a_triple_keeps_every_graph_that_holds_it(void **state) {
  (void)state;
  const char *graph = SP "<e:a> .\n" SP "<e:b> <e:g> .\n" SP "<e:b> _:f0_h .\n" SP "<e:b> .\n";
  expect(NULL,
         SP "<e:a> .\n" SP "<e:b> .\n" SP "<e:b> <e:g> .\n" SP "<e:b> _:h.\n" SP "<e:b> <e:g> .\n",
         graph);
  expect(NULL, PREFIX ":s :p :a, :b . :g { :s :p :b } GRAPH _:h { :s :p :b . }", graph);
}

static void wrong_options_are_wrong_usage(void **state) {
  (void)state;
  expect_of((reading){.options.syntax = "n4"}, GPART_BAD_USAGE, "unknown syntax 'n4'");
  expect_of((reading){.options.base = "a/b"}, GPART_BAD_USAGE, "the base 'a/b'");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_term_has_one_spelling),
      cmocka_unit_test(a_nul_is_kept_in_a_string_and_refused_elsewhere),
      cmocka_unit_test(the_faults_of_serd_change_no_triple),
      cmocka_unit_test(an_iri_is_never_a_keyword),
      cmocka_unit_test(what_only_serd_would_take_or_hang_on_is_refused),
      cmocka_unit_test(errors_give_line_column_and_cause),
      cmocka_unit_test(turtle_that_is_cut_short_is_refused),
      cmocka_unit_test(deep_nesting_is_refused),
      cmocka_unit_test(the_syntax_is_told_beyond_a_long_first_line),
      cmocka_unit_test(blank_nodes_stay_within_their_file),
      cmocka_unit_test(relative_iris_in_ntriples_warn_once),
      cmocka_unit_test(a_triple_keeps_every_graph_that_holds_it),
      cmocka_unit_test(wrong_options_are_wrong_usage),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
