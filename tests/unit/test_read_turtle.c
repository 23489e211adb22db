/* Turtle and TriG that are parsed side by side, mostly on the fast path, give what serd gives in a
 * single pass: the same terms under the same ids, and the same first error. */
#include "tests/unit/reading.h"

#include "io/rdf/turtle/worker.h"

#include <glob.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define ONE_OF(...) ((const char *[]){__VA_ARGS__})[below(COUNT(((const char *[]){__VA_ARGS__})))]
#define HEAD \
  "@prefix : <http://e/> .\n@prefix a: <a/> .\nPREFIX x.y: <http://www.w3.org/2001/XMLSchema#>\n"

static gpart_context buffers;
static uint64_t seed;

static size_t below(size_t bound) {
  seed = seed * 6364136223846793005U + 1442695040888963407U;
  return (seed >> 33) % bound;
}

static void put(gp_buffer *out, const char *token) {
  gp_buffer_add_string(out, token);
  gp_buffer_add_string(
      out, below(3) ? " " : ONE_OF("\n", "\t", "\r\n  ", " # a \"note\" {.\n", "\r", "\n\n"));
}

static const char *iri(void) {
  return below(12) ? ONE_OF(":s", ":p", ":o", "a:1", "a:", "<http://e/s>", "<r>", "<../é#>",
                            ":é%41", ":a.b", "a:x\\,y")
                   : ONE_OF("<\\u0041>", ":a\\.", ":x·y", "<Graph>", "a:a:a", "<>");
}

static const char *literal(void) {
  return ONE_OF("\"\"", "\"é\"@en-GB", "'a\"\\n'", "\"1\"^^x.y:string", "\"2\"^^<t>",
                "\"\\u00e9\t\"", "1", "-2.50", "3e+1", ".5", "true", "\"x\" @fr",
                "\"\"\"a \"b\" .\n:in :a :string .\n@prefix : <http://not/> .\n}\n\"\"\"",
                "'''\r\n{ .\r\n'''^^:t", "\"\\uD83D\\uDE00\"", "\"# [ .\"");
}

static void put_properties(gp_buffer *out, int depth);

static void put_node(gp_buffer *out, int depth, bool object) {
  const size_t kind = below(depth < 3 ? 12 : 9);
  if (kind < 9) {
    put(out, object && kind < 4 ? literal()
             : kind == 8        ? ONE_OF("_:b1", "_:B1", "_:x.y", "[]")
                                : iri());
  } else if (kind == 9) {
    put(out, "(");
    for (size_t items = below(4); items > 0; items--)
      put_node(out, depth + 1, true);
    put(out, ")");
  } else {
    put(out, "[");
    put_properties(out, depth + 1);
    put(out, "]");
  }
}

static void put_properties(gp_buffer *out, int depth) {
  for (size_t left = 1 + below(3); left > 0; left--) {
    put(out, below(6) ? iri() : "a");
    put_node(out, depth, true);
    while (below(4) == 0) {
      put(out, ",");
      put_node(out, depth, true);
    }
    if (left > 1 || below(9) == 0)
      put(out, ";");
  }
}

static void put_statement(gp_buffer *out, bool dot) {
  put_node(out, 0, false);
  put_properties(out, 0);
  if (below(4) == 0 && out->bytes[out->length - 1] == ' ' && out->bytes[out->length - 2] != '.')
    out->length--;
  gp_buffer_add_string(out, !dot       ? " "
                            : below(6) ? ".\n"
                                       : ONE_OF(". ", ".\r\n", ". # note\n", ".\n\xEF\xBB\xBF"));
}

static gp_buffer document(size_t statements, bool graphs) {
  gp_buffer out = {.ctx = &buffers};
  gp_buffer_add_string(&out, HEAD);
  while (statements-- > 0) {
    if (below(10) == 0) {
      gp_buffer_add_string(&out, ONE_OF("@prefix : <http://f/> .\n", "@prefix : <http://e/> .\n",
                                        "@base <b/> .\n", "BASE <http://g/h>\n", " prefix a: <c#> ",
                                        "@prefix late: <l> .\n"));
    } else if (graphs && below(3) == 0) {
      put(&out, ONE_OF("", ":g", "<h>", "GRAPH :g", "graph _:g", "[]", "GRAPH [ ]"));
      put(&out, "{");
      for (size_t left = below(5); left > 0; left--)
        put_statement(&out, left > 1 || below(2));
      put(&out, "}");
    } else {
      put_statement(&out, true);
    }
  }
  return out;
}

static void mutate(gp_buffer *text) {
  static const char telling[] = "<>\"\\_:.@^-# \t\r\n;,[](){}'%aZ0e\xC3\xA9";
  const size_t at = below(text->length), kind = below(4);
  if (kind == 0)
    memmove(text->bytes + at, text->bytes + at + 1, --text->length - at);
  else if (kind == 1 && below(3) == 0)
    text->length = at + 1;
  else
    text->bytes[at] = telling[below(sizeof telling)];
}

/* Only the rounds can tell whether skipping would help. */
static void drop_hint(char *message) {
  char *hint = strstr(message, " (--skip-invalid leaves");
  if (hint)
    *hint = '\0';
}

/* Returns whether the text was read. */
static bool assert_same_every_way(gp_text text, gp_read_options options) {
  reading how = {.files = {text}, .options = options, .tuning = {1 << 20, .serd_only = true}};
  reading_result expected = read_files(how);
  drop_hint(expected.text);
  gp_buffer packed = {.ctx = &buffers};
  append_zstd(&packed, text);
  static const size_t sizes[] = {1, 9, 60, 400, 1 << 20};
  for (size_t i = 0; i < COUNT(sizes); i++) {
    how.files[0] = below(3) ? text : gp_buffer_text(&packed);
    how.tuning = (gp_read_tuning){sizes[i], .portable = below(2),
                                  .most_piece_bytes = options.skip_invalid || below(4) ? 0 : 40};
    how.threads = below(8) ? 1 : 3;
    reading_result result = read_files(how);
    drop_hint(result.text);
    if (strcmp(result.text, expected.text) != 0 || strcmp(result.terms, expected.terms) != 0)
      fail_msg("in chunks of %zu:\n%.*s\n---- gives\n%s\n---- and not\n%s", sizes[i],
               (int)text.length, text.bytes, result.text, expected.text);
    assert_int_equal(result.duplicates, expected.duplicates);
    reading_result_free(&result);
  }
  gp_buffer_free(&packed);
  const bool read = expected.status == GPART_OK;
  reading_result_free(&expected);
  return read;
}

static size_t count_read(size_t trials, size_t mutations, bool skip) {
  size_t read = 0;
  for (size_t trial = 0; trial < trials; trial++) {
    gp_buffer text = document(1 + below(8), trial % 2);
    for (size_t i = 0; i < mutations; i++)
      mutate(&text);
    const gp_read_options options = {.syntax = trial % 4 ? "trig" : "turtle", .skip_invalid = skip};
    read += assert_same_every_way(gp_buffer_text(&text), options);
    gp_buffer_free(&text);
  }
  return read;
}

static void valid_documents_give_the_graph_of_a_single_pass(void **state) {
  (void)state;
  assert_in_range(count_read(400, 0, false), 200, 400);
}

static void damaged_documents_give_the_error_of_a_single_pass(void **state) {
  (void)state;
  assert_in_range(count_read(1200, 1, false), 100, 800);
}

static void what_is_skipped_does_not_depend_on_the_cuts(void **state) {
  (void)state;
  assert_in_range(count_read(500, 2, true), 100, 450);
}

static void a_dot_after_a_block_is_the_same_error_however_it_is_cut(void **state) {
  (void)state;
  assert_false(
      assert_same_every_way(gp_text_of(HEAD ":g { :s :p :o }\n.\n"), (gp_read_options){0}));
}

/* The prefix is a fullwidth A, whose first byte is that of a byte-order mark. */
static void a_statement_may_start_like_a_byte_order_mark(void **state) {
  (void)state;
  const char *text = "@prefix \xEF\xBC\xA1: <http://e/> .\n"
                     "\xEF\xBC\xA1:s <p> ( 1 ) .\n\xEF\xBC\xA1:g { <s> <p> ( 2 ) }\n";
  assert_true(assert_same_every_way(gp_text_of(text), (gp_read_options){.syntax = "trig"}));
}

/* tests/e2e/test_input.py holds the suites' verdicts. */
static void the_w3c_suites_read_alike_in_chunks_of_a_few_bytes(void **state) {
  (void)state;
  static const char *const suites[][2] = {
      {"turtle", "ttl"}, {"trig", "trig"}, {"n-triples", "nt"}, {"n-quads", "nq"}};
  const char *shared = getenv("GPART_SHARED");
  for (size_t s = 0; s < COUNT(suites); s++) {
    char pattern[4096];
    snprintf(pattern, sizeof pattern, "%s/w3c/rdf/rdf11/rdf-%s/*.%s",
             shared ? shared : SHARED_FOLDER, suites[s][0], suites[s][1]);
    glob_t files;
    if (glob(pattern, 0, NULL, &files) != 0)
      skip();
    size_t read = 0;
    for (size_t i = 0; i < files.gl_pathc; i++) {
      static char bytes[1 << 12];
      FILE *file = fopen(files.gl_pathv[i], "rb");
      assert_non_null(file);
      const gp_text text = {bytes, fread(bytes, 1, sizeof bytes, file)};
      fclose(file);
      read +=
          assert_same_every_way(text, (gp_read_options){.syntax = suites[s][1], .strict = true});
    }
    assert_in_range(read, files.gl_pathc / 2, files.gl_pathc - 20);
    globfree(&files);
  }
}

static void ordinary_turtle_takes_the_fast_path(void **state) {
  (void)state;
  static const char ordinary[] =
      ":s a :C ; :p \"x\"@en, 'y'^^x.y:int, -1.5, 2e3, true ;\r\n  <q> [ :r ( 1 _:b ) ] .\n"
      "# note\n[] a:é%20\\, \"\"\"two\nlines\"\"\" . :t :u \"\\u00e9\".\nGRAPH :g { :s :p :o }\n:h "
      "{ :s :p :o . }\n";
  const gp_reader reader = {&buffers,
                            .document = {.base = gp_text_of("http://base/"), .graphs = true}};
  gp_turtle_worker worker;
  gp_turtle_worker_init(&worker, &reader);
  gp_buffer directives = {.ctx = &buffers};
  gp_guess_directives(&worker, gp_text_of(HEAD), &directives);
  char text[4 * GP_MARK_BLOCK] = {0};
  memcpy(text, ordinary, sizeof ordinary);
  gp_marks marks[4];
  gp_mark(text, 4, marks, false);
  gp_batch batch = {.terms.text.ctx = &buffers};
  gp_stretch stretch = {.chunk.text = gp_text_of(text),
                        .batch = &batch,
                        .ends = GP_OUTSIDE_BLOCK,
                        .graph.ctx = &buffers};
  gp_parse_fast_turtle(&worker.fast, &stretch, marks);
  assert_int_equal(stretch.done, strlen(ordinary));
  assert_int_equal(batch.count, 16);
  gp_buffer_free(&stretch.graph);
  gp_buffer_free(&directives);
  gp_batch_free(&batch);
  gp_turtle_worker_free(&worker);
}

static void any_allocation_may_fail(void **state) {
  (void)state;
  static const char text[] =
      HEAD ":s :p [ :q ( 1 ) ], \"\"\"a .\nb\"\"\" .\n[] {\n:s :p <\\u0041> .\n:t :p 2 .\n}\n"
           "@prefix : <f> .\n:s :p :o .\n:s :p no:o .\n";
  for (int skip = 0; skip < 2; skip++) {
    reading how = {
        .files = {gp_text_of(text)}, .options.skip_invalid = skip, .tuning.chunk_bytes = 16};
    reading_result whole = read_files(how);
    assert_int_equal(whole.status, skip ? GPART_OK : GPART_BAD_INPUT);
    for (how.failing_allocation = 1; how.failing_allocation <= whole.allocations;
         how.failing_allocation++) {
      reading_result result = read_files(how);
      assert_int_equal(result.status, GPART_NO_RESOURCE);
      reading_result_free(&result);
    }
    reading_result_free(&whole);
  }
}

int main(void) {
  gp_context_init(&buffers);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(ordinary_turtle_takes_the_fast_path),
      cmocka_unit_test(valid_documents_give_the_graph_of_a_single_pass),
      cmocka_unit_test(damaged_documents_give_the_error_of_a_single_pass),
      cmocka_unit_test(what_is_skipped_does_not_depend_on_the_cuts),
      cmocka_unit_test(a_statement_may_start_like_a_byte_order_mark),
      cmocka_unit_test(a_dot_after_a_block_is_the_same_error_however_it_is_cut),
      cmocka_unit_test(the_w3c_suites_read_alike_in_chunks_of_a_few_bytes),
      cmocka_unit_test(any_allocation_may_fail),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
