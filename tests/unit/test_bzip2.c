/* The bzip2 decoder against libbz2. */
#include "tests/unit/bzip2_peer.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

enum { RANDOMISED_BYTE = 14 };

static gpart_context ctx;

static uint32_t draw(uint64_t *seed, uint32_t bound) {
  *seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
  return (uint32_t)(*seed >> 33) % bound;
}

typedef struct {
  size_t length;
  uint32_t alphabet, longest_run;
  size_t period; /* 0 for none */
} recipe;

static gp_buffer pack(recipe r, int level) {
  gp_buffer text = {.ctx = &ctx}, packed = {.ctx = &ctx};
  uint64_t seed = r.length;
  assert_true(gp_buffer_reserve(&text, r.length + r.longest_run));
  while (text.length < r.length) {
    const size_t run = 1 + draw(&seed, r.longest_run);
    /* Skewed, so that some words of the code are long. */
    memset(text.bytes + text.length, (int)draw(&seed, 1 + draw(&seed, r.alphabet)), run);
    text.length += run;
  }
  for (size_t i = r.period; r.period > 0 && i < r.length; i++)
    text.bytes[i] = text.bytes[i - r.period];
  append_bzip2(&packed, (gp_text){text.bytes, r.length}, level);
  gp_buffer_free(&text);
  return packed;
}

static void assert_read(recipe r, int level, size_t step) {
  gp_buffer packed = pack(r, level);
  assert_int_equal(compare_bzip2(&ctx, gp_buffer_text(&packed), step), BZIP2_BOTH_READ);
  gp_buffer_free(&packed);
}

static void short_texts_are_read_in_steps_of_any_size(void **state) {
  (void)state;
  for (size_t length = 0; length < 300; length++) {
    assert_read((recipe){length, 1, 1, 0}, 1, 1);
    assert_read((recipe){length * 23, 256, 6, 0}, 1, 1 + length % 19);
  }
}

static void full_blocks_long_repeats_and_periodic_texts_are_read(void **state) {
  (void)state;
  assert_read((recipe){1000000, 256, 1, 0}, 9, SIZE_MAX);
  assert_read((recipe){350000, 3, 5, 0}, 1, 1000);
  assert_read((recipe){4000000, 4, 700, 0}, 9, SIZE_MAX);
  for (size_t period = 2; period <= 20000; period *= 10)
    assert_read((recipe){60000, 256, 1, period}, 1, SIZE_MAX);
}

static void a_randomised_block_is_read(void **state) {
  (void)state;
  gp_buffer packed = pack((recipe){400000, 256, 1, 0}, 9);
  packed.bytes[RANDOMISED_BYTE] |= (char)0x80;
  assert_int_equal(compare_bzip2(&ctx, gp_buffer_text(&packed), SIZE_MAX), BZIP2_BOTH_REFUSE);
  mend_bzip2_checksums(&packed);
  assert_int_equal(compare_bzip2(&ctx, gp_buffer_text(&packed), SIZE_MAX), BZIP2_BOTH_READ);
  gp_buffer_free(&packed);
}

static void a_block_above_the_level_of_its_stream_is_refused(void **state) {
  (void)state;
  gp_buffer packed = pack((recipe){150000, 256, 1, 0}, 2);
  packed.bytes[3] = '1';
  assert_int_equal(compare_bzip2(&ctx, gp_buffer_text(&packed), SIZE_MAX), BZIP2_BOTH_REFUSE);
  gp_buffer_free(&packed);
}

static void every_flipped_bit_is_judged_as_libbz2_does(void **state) {
  (void)state;
  gp_buffer sound = pack((recipe){900, 40, 6, 0}, 1), packed = {.ctx = &ctx};
  size_t read = 0;
  for (size_t bit = 0; bit < 8 * sound.length; bit++) {
    packed.length = 0;
    gp_buffer_add(&packed, sound.bytes, sound.length);
    ((uint8_t *)packed.bytes)[bit / 8] ^= (uint8_t)(1U << bit % 8);
    assert_int_not_equal(compare_bzip2(&ctx, gp_buffer_text(&packed), 9), BZIP2_DISAGREE);
    mend_bzip2_checksums(&packed);
    const bzip2_verdict verdict = compare_bzip2(&ctx, gp_buffer_text(&packed), 9);
    assert_int_not_equal(verdict, BZIP2_DISAGREE);
    read += verdict == BZIP2_BOTH_READ;
  }
  assert_true(read > sound.length);
  gp_buffer_free(&sound);
  gp_buffer_free(&packed);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(short_texts_are_read_in_steps_of_any_size),
      cmocka_unit_test(full_blocks_long_repeats_and_periodic_texts_are_read),
      cmocka_unit_test(a_randomised_block_is_read),
      cmocka_unit_test(a_block_above_the_level_of_its_stream_is_refused),
      cmocka_unit_test(every_flipped_bit_is_judged_as_libbz2_does),
  };
  gp_context_init(&ctx);
  return cmocka_run_group_tests(tests, NULL, NULL);
}
