/* Every way through the reader gives the same result: fast path or serd, any chunks, any threads,
 * compressed or not. And every way out of it is clean. */
#include "tests/unit/reading.h"

#include "io/rdf/ntriples/fast_line.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static gpart_context buffers;
static uint64_t seed;

static size_t below(size_t bound) {
  seed = seed * 6364136223846793005U + 1442695040888963407U;
  return (seed >> 33) % bound;
}

static const char *const ordinary[] = {
    "<http://e/s> <http://e/p> <http://e/o> .\n",
    "_:b1 <urn:p> _:B1.x-y.\r\n",
    "<e:é>\t<e:p>\t\"a\\tb\\\"\\u00e9\\'😀\"@en-GB-1 <e:g> . # note\n",
    " <e:s><e:p>\"1\"^^<http://www.w3.org/2001/XMLSchema#string>_:g.\r",
    "<e:s> <e:p> \"\\U0001F600 and enough words to cross a block of marks\"^^<e:t> .\n",
    "<e:s> <e:p> \"\" .\n",
};

static void assert_same(reading_result expected, reading how) {
  reading_result result = read_files(how);
  assert_string_equal(result.text, expected.text);
  assert_string_equal(result.terms, expected.terms);
  assert_int_equal(result.status, expected.status);
  assert_int_equal(result.duplicates, expected.duplicates);
  assert_int_equal(result.warnings, expected.warnings);
  reading_result_free(&result);
}

static void ordinary_lines_take_the_fast_path(void **state) {
  (void)state;
  for (size_t i = 0; i < COUNT(ordinary); i++) {
    char text[2 * GP_MARK_BLOCK] = {0};
    snprintf(text, sizeof text, "%s", ordinary[i]);
    gp_marks marks[2];
    gp_mark(text, 2, marks, false);
    gp_batch batch = {.terms.text.ctx = &buffers};
    gp_buffer scratch = {.ctx = &buffers};
    gp_fast_parser parser = {.text = gp_text_of(text),
                             .marks = marks,
                             .document = &(gp_document){.graphs = true},
                             .batch = &batch,
                             .scratch = &scratch};
    assert_int_equal(gp_parse_fast(&parser, 0), strlen(text));
    assert_int_equal(batch.count, 1);
    gp_batch_free(&batch);
    gp_buffer_free(&scratch);
  }
}

static void every_instruction_set_marks_alike(void **state) {
  (void)state;
  char text[4 * GP_MARK_BLOCK];
  for (size_t shift = 0; shift < GP_MARK_BLOCK; shift++) {
    for (size_t i = 0; i < sizeof text; i++)
      text[i] = (char)(i + shift);
    gp_marks widest[4];
    gp_marks portable[4];
    gp_mark(text, 4, widest, false);
    gp_mark(text, 4, portable, true);
    assert_memory_equal(widest, portable, sizeof widest);
  }
}

static size_t mutate(char *line, size_t length) {
  static const char telling[] = "<>\"\\_:.@^-# \t\r\nuU0aZ'{%\xC3\xA9\xED\x7F";
  const size_t at = below(length);
  const size_t kind = below(3);
  if (kind == 0) {
    memmove(line + at, line + at + 1, length - at - 1);
    return length - 1;
  }
  if (kind == 1)
    memmove(line + at + 1, line + at, length++ - at);
  line[at] = (char)(below(8) ? (unsigned char)telling[below(sizeof telling)] : below(256));
  return length;
}

static void the_fast_path_agrees_with_serd_on_mutated_lines(void **state) {
  (void)state;
  enum { TRIALS = 20000 };
  size_t accepted = 0;
  for (size_t trial = 0; trial < TRIALS; trial++) {
    char text[256];
    size_t length = (size_t)snprintf(text, sizeof text, "%s%s", ordinary[below(COUNT(ordinary))],
                                     ordinary[below(COUNT(ordinary))]);
    for (size_t changes = 1 + below(3); changes > 0; changes--)
      length = mutate(text, length);
    reading how = {.files = {{text, length}}, .options.syntax = trial % 8 ? "nq" : "nt"};
    how.tuning.serd_only = true;
    reading_result by_serd = read_files(how);
    how.tuning = (gp_read_tuning){.portable = trial % 2};
    assert_same(by_serd, how);
    accepted += by_serd.status == GPART_OK;
    reading_result_free(&by_serd);
  }
  assert_in_range(accepted, TRIALS / 10, TRIALS - TRIALS / 10);
}

static gp_buffer sample(size_t lines, bool graphs) {
  static const char *const ends[] = {"\n", "\r\n", "\r", "\n\n", " # note\n"};
  gp_buffer text = {.ctx = &buffers};
  for (size_t i = 0; i < lines; i++) {
    char line[4096];
    const int width = i % 97 == 0 ? 3000 : 1;
    const size_t subject = below(lines / 8);
    const size_t object = below(lines / 4);
    snprintf(line, sizeof line, "_:s%zu <e:p%zu> \"%0*zu%s\" %s.%s", subject, object % 3, width,
             object, i % 13 ? "" : "\t", graphs && i % 7 == 6 ? "<e:g>" : "", ends[below(5)]);
    gp_buffer_add_string(&text, line);
  }
  return text;
}

static void assert_same_however_cut(gp_text text, const char *syntax) {
  reading how = {.files = {text}, .options.syntax = syntax, .tuning.chunk_bytes = 1 << 20};
  reading_result expected = read_files(how);
  /* Two streams that meet within a line. */
  gp_buffer packed[2] = {{.ctx = &buffers}, {.ctx = &buffers}};
  const gp_text halves[] = {{text.bytes, text.length / 2}, gp_text_after(text, text.length / 2)};
  for (size_t half = 0; half < 2; half++) {
    append_gzip(&packed[0], halves[half]);
    append_zstd(&packed[1], halves[half]);
  }
  static const size_t sizes[] = {1, 2, 7, 64, 1000, 5000};
  for (size_t i = 0; i < COUNT(sizes) * 3; i++) {
    how.files[0] = i % 3 == 2 ? text : gp_buffer_text(&packed[i % 3]);
    how.tuning.chunk_bytes = sizes[i / 3];
    how.threads = sizes[i / 3] < 64 ? 1 : 2 + (int)below(4);
    assert_same(expected, how);
  }
  reading_result_free(&expected);
  gp_buffer_free(&packed[0]);
  gp_buffer_free(&packed[1]);
}

static void chunks_threads_and_compression_change_nothing(void **state) {
  (void)state;
  for (int turtle = 0; turtle < 2; turtle++) {
    gp_buffer text = sample(1000, !turtle);
    gp_buffer_add_string(&text, turtle ? "[] <e:p> '''a\r\n'\r\\'\n''' ." : "<e:s> <e:p> <o> .");
    assert_same_however_cut(gp_buffer_text(&text), turtle ? "turtle" : "nquads");
    gp_buffer_free(&text);
  }
}

static void the_first_error_wins_however_the_input_is_cut(void **state) {
  (void)state;
  gp_buffer text = {.ctx = &buffers};
  for (int line = 1; line <= 900; line++)
    gp_buffer_add_string(&text, line >= 700 ? "<e:s> <e:p> <e: > .\r\n" : "<e:s> <e:p> _:o .\r\n");
  reading_result result = read_files((reading){.files = {gp_buffer_text(&text)}, .threads = 4});
  assert_non_null(strstr(result.text, "0:700:16: "));
  assert_same_however_cut(gp_buffer_text(&text), "ntriples");
  assert_same_however_cut(gp_buffer_text(&text), "turtle");
  reading_result_free(&result);
  gp_buffer_free(&text);
}

static int compare_keys(const void *a, const void *b) {
  return (*(const uint64_t *)a > *(const uint64_t *)b) -
         (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* Against a model that numbers the terms one by one and sorts with qsort. Term 0 is a hub. */
static void ids_follow_first_occurrence_and_triples_are_sorted_and_distinct(void **state) {
  (void)state;
  enum { LINES = 60000, NAMES = 20000 };
  static uint64_t keys[LINES];
  static size_t id_after[NAMES];
  static size_t name_of[NAMES];
  gp_buffer input = {.ctx = &buffers};
  gp_buffer expected = {.ctx = &buffers};
  char text[96];
  for (size_t i = 0, count = 0; i < LINES; i++) {
    const size_t names[] = {i % 2 ? 0 : below(NAMES), below(i % 4 == 1 ? 5 : NAMES), below(900)};
    for (size_t j = 0; j < 3; j++) {
      if (!id_after[names[j]]) {
        name_of[count] = names[j];
        id_after[names[j]] = ++count;
      }
      keys[i] = keys[i] << 16 | (id_after[names[j]] - 1);
    }
    snprintf(text, sizeof text, "<e:%zu> <e:%zu> <e:%zu> .\n", names[0], names[1], names[2]);
    gp_buffer_add_string(&input, text);
  }
  qsort(keys, LINES, sizeof *keys, compare_keys);
  for (size_t i = 0; i < LINES; i++) {
    snprintf(text, sizeof text, "<e:%zu> <e:%zu> <e:%zu> .\n", name_of[keys[i] >> 32],
             name_of[keys[i] >> 16 & 0xFFFF], name_of[keys[i] & 0xFFFF]);
    gp_buffer_add_string(&expected, i == 0 || keys[i] != keys[i - 1] ? text : "");
  }
  gp_buffer_add(&expected, "", 1);
  for (int threads = 1; threads <= 7; threads += 3) {
    reading_result got =
        read_files((reading){.files = {gp_buffer_text(&input)}, .threads = threads});
    assert_int_equal(strcmp(got.text, expected.bytes), 0);
    reading_result_free(&got);
  }
  gp_buffer_free(&input);
  gp_buffer_free(&expected);
}

static void assert_status(reading how, gpart_status status, const char *words) {
  reading_result result = read_files(how);
  assert_int_equal(result.status, status);
  assert_non_null(strstr(result.text, words));
  reading_result_free(&result);
}

static void compressed_input_that_is_cut_short_is_refused(void **state) {
  (void)state;
  gp_buffer text = sample(16, false);
  for (int kind = 0; kind < 4; kind++) {
    gp_buffer packed = {.ctx = &buffers};
    (kind % 2 ? append_gzip : append_zstd)(&packed, gp_buffer_text(&text));
    reading how = {.options.syntax = kind / 2 ? "turtle" : NULL};
    for (size_t length = 4; length < packed.length; length++) {
      how.files[0] = (gp_text){packed.bytes, length};
      assert_status(how, GPART_BAD_INPUT, "truncated");
    }
    gp_buffer_add_string(&packed, "<e:s> <e:p> <e:o> .\n");
    how.files[0] = gp_buffer_text(&packed);
    assert_status(how, GPART_BAD_INPUT, "damaged");
    gp_buffer_free(&packed);
  }
  gp_buffer_free(&text);
}

static void a_failed_allocation_or_a_cancellation_comes_back_as_a_status(void **state) {
  (void)state;
  gp_buffer text = sample(200, true);
  gp_buffer packed = {.ctx = &buffers};
  append_gzip(&packed, gp_buffer_text(&text));
  reading how = {.files = {gp_text_of("@base <a/> . @prefix : <b#> . :s :p [ :q 1, 'x'@EN ] ."),
                           gp_buffer_text(&text), gp_buffer_text(&packed)}};
  reading_result whole = read_files(how);
  assert_int_equal(whole.status, GPART_OK);
  for (how.failing_allocation = whole.allocations; how.failing_allocation; how.failing_allocation--)
    assert_status(how, GPART_NO_RESOURCE, "out of memory");
  how.cancel = true;
  assert_status(how, GPART_CANCELLED, "cancelled");
  how.files[0] = how.files[1];
  assert_status(how, GPART_CANCELLED, "cancelled");
  reading_result_free(&whole);
  gp_buffer_free(&packed);
  gp_buffer_free(&text);
}

int main(void) {
  gp_context_init(&buffers);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(ordinary_lines_take_the_fast_path),
      cmocka_unit_test(every_instruction_set_marks_alike),
      cmocka_unit_test(the_fast_path_agrees_with_serd_on_mutated_lines),
      cmocka_unit_test(chunks_threads_and_compression_change_nothing),
      cmocka_unit_test(the_first_error_wins_however_the_input_is_cut),
      cmocka_unit_test(ids_follow_first_occurrence_and_triples_are_sorted_and_distinct),
      cmocka_unit_test(compressed_input_that_is_cut_short_is_refused),
      cmocka_unit_test(a_failed_allocation_or_a_cancellation_comes_back_as_a_status),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
